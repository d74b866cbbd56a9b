#include "scene/readers/gltf_places.h"

#include <algorithm>

#include "scene/options.h"

using tinygltf::Value;

namespace
{

const Value &nothing()
{
    static const Value null;
    return null;
}

/* Leaves `numbers` alone unless it is a list of so many. */
bool take_numbers(const Value &list, size_t count, double *numbers)
{
    if (list.ArrayLen() != count)
        return false;
    const auto &items = list.Get<Value::Array>();
    if (!std::all_of(items.begin(), items.end(), [](const Value &item) { return item.IsNumber(); }))
        return false;
    for (size_t i = 0; i < count; i++)
        numbers[i] = items[i].GetNumberAsDouble();
    return true;
}

int32_t image_of(const tinygltf::Texture &texture)
{
    for (const auto &extension : texture.extensions) {
        int32_t source = index_within(member_of(extension.second, "source"), INT32_MAX);
        if (source != NO_INDEX)
            return source;
    }
    return texture.source;
}

/* A transform that we wrote includes the padding, which the bake does not have. */
void remove_padding(const tinygltf::Texture &texture, uv_transform &transform)
{
    double lit[2] = {1, 1};
    take_numbers(member_of(member_of(texture.extras, "lmcodec"), "uv_scale"), 2, lit);
    for (int axis = 0; axis < 2; axis++) {
        transform.offset[axis] /= lit[axis];
        transform.scale[axis] /= lit[axis];
    }
}

/* Its page is its image's index. */
material_lightmap lightmap_of(const tinygltf::Model &model, const Value &extension)
{
    material_lightmap found;
    uv_transform &transform = found.place.transform;
    const Value &given = member_of(member_of(extension, "extensions"), "KHR_texture_transform");
    for (const Value *owner : {&extension, &given}) {
        int32_t uv_set = index_within(member_of(*owner, "texCoord"), MAX_UV_SET);
        found.uv_set = uv_set == NO_INDEX ? found.uv_set : static_cast<uint32_t>(uv_set);
    }
    take_numbers(member_of(given, "offset"), 2, transform.offset);
    take_numbers(member_of(given, "scale"), 2, transform.scale);
    transform.rotation = member_of(given, "rotation").GetNumberAsDouble();
    auto texture = static_cast<size_t>(index_within(member_of(extension, "index"), INT32_MAX));
    if (texture < model.textures.size()) {
        remove_padding(model.textures[texture], transform);
        found.place.page = std::max<int32_t>(image_of(model.textures[texture]), NO_INDEX);
    }
    return found;
}

} // namespace

const Value &member_of(const Value &object, const char *key)
{
    return object.IsObject() ? object.Get(key) : nothing();
}

const Value &member_of(const tinygltf::ExtensionMap &extensions, const char *key)
{
    auto found = extensions.find(key);
    return found == extensions.end() ? nothing() : found->second;
}

int32_t index_within(double number, int32_t largest)
{
    bool is_index = number >= 0 && number <= largest && number == std::floor(number);
    return is_index ? static_cast<int32_t>(number) : NO_INDEX;
}

int32_t index_within(const Value &number, int32_t largest)
{
    return number.IsNumber() ? index_within(number.GetNumberAsDouble(), largest) : NO_INDEX;
}

std::vector<material_lightmap> lightmaps_of_materials(const tinygltf::Model &model)
{
    std::vector<material_lightmap> lightmaps;
    std::map<int32_t, int32_t> pages; /* by image */
    for (const tinygltf::Material &material : model.materials) {
        lightmaps.push_back(lightmap_of(model, member_of(material.extensions, "MOZ_lightmap")));
        if (lightmaps.back().place.page != NO_INDEX)
            pages[lightmaps.back().place.page] = 0;
    }
    int32_t next = 0;
    for (auto &image : pages)
        image.second = pages.size() > 1 ? next++ : NO_INDEX;
    for (material_lightmap &lightmap : lightmaps) {
        if (lightmap.place.page != NO_INDEX)
            lightmap.place.page = pages[lightmap.place.page];
    }
    return lightmaps;
}

bool take_place_of_node(const tinygltf::Node &node, lightmap_place &place)
{
    const Value &rectangle = member_of(node.extras, "lightmap_rect");
    const Value &page = member_of(node.extras, "lightmap_page");
    double numbers[4];
    if (take_numbers(rectangle, 4, numbers))
        place.transform = {{numbers[0], numbers[1]}, {numbers[2], numbers[3]}, 0};
    else if (rectangle.Type() != tinygltf::NULL_TYPE)
        return false;
    if (page.Type() == tinygltf::NULL_TYPE)
        return true;
    place.page = index_within(page, LM_MAX_LAYERS - 1);
    return place.page != NO_INDEX;
}
