/* What a glTF itself says of where its instances lie in the lightmap. */
#ifndef LM_HOST_SCENE_READERS_GLTF_PLACES_H
#define LM_HOST_SCENE_READERS_GLTF_PLACES_H

#include <tiny_gltf.h>

#include "scene/readers/reader.h"

/* Both give a null value if there is none. */
const tinygltf::Value &member_of(const tinygltf::Value &object, const char *key);
const tinygltf::Value &member_of(const tinygltf::ExtensionMap &extensions, const char *key);

/* NO_INDEX unless it is a whole number from 0 to `largest`. */
int32_t index_within(double number, int32_t largest);
int32_t index_within(const tinygltf::Value &number, int32_t largest);

struct material_lightmap {
    uint32_t uv_set = 1;
    lightmap_place place = WHOLE_MAP;
};

/* From MOZ_lightmap, for each material. If they use several images, each is a page. */
std::vector<material_lightmap> lightmaps_of_materials(const tinygltf::Model &model);

/* Overrides what the node's extras give. False if they are malformed. */
bool take_place_of_node(const tinygltf::Node &node, lightmap_place &place);

#endif
