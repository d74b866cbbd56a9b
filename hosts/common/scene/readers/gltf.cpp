/* Walks a glTF's default scene, and reads its primitives' corners. */
#include <algorithm>
#include <array>
#include <deque>

#include "scene/options.h"
#include "scene/readers/accessor.h"
#include "scene/readers/gltf_places.h"

namespace
{

using affine = std::array<std::array<double, 4>, 3>;

constexpr affine IDENTITY = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
constexpr instance_pose AT_REST = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};

affine product(const affine &outer, const affine &inner)
{
    affine result;
    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 4; column++)
            result[row][column] = outer[row][0] * inner[0][column] +
                                  outer[row][1] * inner[1][column] +
                                  outer[row][2] * inner[2][column];
        result[row][3] += outer[row][3];
    }
    return result;
}

template <typename Number>
affine composed(const Number *translation, const Number *rotation, const Number *scale)
{
    double x = rotation[0], y = rotation[1], z = rotation[2], w = rotation[3];
    double square = x * x + y * y + z * z + w * w, k = square > 0 ? 2 / square : 0;
    affine result = {{{1 - k * (y * y + z * z), k * (x * y - z * w), k * (x * z + y * w)},
                      {k * (x * y + z * w), 1 - k * (x * x + z * z), k * (y * z - x * w)},
                      {k * (x * z - y * w), k * (y * z + x * w), 1 - k * (x * x + y * y)}}};
    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 3; column++)
            result[row][column] *= scale[column];
        result[row][3] = translation[row];
    }
    return result;
}

/* False if one of its lists has the wrong length. */
bool local_matrix(const tinygltf::Node &node, affine &matrix)
{
    for (size_t i = 0; node.matrix.size() == 16 && i < 12; i++)
        matrix[i % 3][i / 3] = node.matrix[i / 3 * 4 + i % 3];
    if (!node.matrix.empty())
        return node.matrix.size() == 16;
    using list = std::vector<double>;
    list translation = node.translation.empty() ? list{0, 0, 0} : node.translation;
    list rotation = node.rotation.empty() ? list{0, 0, 0, 1} : node.rotation;
    list scale = node.scale.empty() ? list{1, 1, 1} : node.scale;
    if (translation.size() != 3 || rotation.size() != 4 || scale.size() != 3)
        return false;
    matrix = composed(translation.data(), rotation.data(), scale.data());
    return true;
}

/* Which of a primitive's indices is this corner of this triangle. */
uint64_t corner_in(int mode, uint64_t triangle, uint64_t corner)
{
    if (mode == TINYGLTF_MODE_TRIANGLE_FAN)
        return corner == 2 ? 0 : triangle + 1 + corner;
    if (mode == TINYGLTF_MODE_TRIANGLE_STRIP)
        return triangle + (triangle % 2 && corner ? 3 - corner : corner);
    return 3 * triangle + corner;
}

std::string uv_attribute(uint32_t set)
{
    return "TEXCOORD_" + std::to_string(set);
}

/* The attributes of EXT_mesh_gpu_instancing. */
enum copy_attribute { TRANSLATION, ROTATION, SCALE, RECTANGLE, PAGE, COPY_ATTRIBUTES };
using copy_views = std::array<const accessor_view *, COPY_ATTRIBUTES>;

class gltf_reader : public model_reader
{
  public:
    bool load(const char *json, std::vector<byte_span> buffers);
    bool read(const scene_instance &instance, uint64_t first_triangle, uint32_t count,
              const corner_arrays &corners) override;

  private:
    bool describe_primitive(const tinygltf::Primitive &primitive, scene_instance &instance);
    bool describe_meshes();
    bool find_copies(const tinygltf::Node &node, copy_views &views, size_t &count);
    bool place_copy(const copy_views &views, size_t copy, scene_instance &instance);
    bool add_instances(const tinygltf::Node &node, const affine &world);
    std::vector<int> roots() const;
    bool walk();
    const accessor_view *attribute(const tinygltf::Primitive &primitive, const std::string &name,
                                   size_t width);

    tinygltf::Model model;
    std::unique_ptr<accessor_table> accessors;
    std::vector<material_lightmap> lightmaps;
    std::vector<std::vector<scene_instance>> meshes; /* their primitives that have triangles */
    std::deque<instance_pose> poses;
};

const accessor_view *gltf_reader::attribute(const tinygltf::Primitive &primitive,
                                            const std::string &name, size_t width)
{
    auto found = primitive.attributes.find(name);
    return found == primitive.attributes.end()
               ? nullptr
               : accessors->find(found->second, width, name.c_str());
}

bool gltf_reader::describe_primitive(const tinygltf::Primitive &primitive, scene_instance &instance)
{
    bool is_list = primitive.mode == TINYGLTF_MODE_TRIANGLES;
    if (!is_list && primitive.mode != TINYGLTF_MODE_TRIANGLE_STRIP &&
        primitive.mode != TINYGLTF_MODE_TRIANGLE_FAN)
        return true;
    const accessor_view *corners = attribute(primitive, "POSITION", 3);
    if (corners && !corners->dense.data && primitive.extensions.count("KHR_draco_mesh_compression"))
        return refuse("it has only compressed positions");
    if (corners && primitive.indices != NO_INDEX)
        corners = accessors->find(primitive.indices, 1, "indices");
    if (!corners)
        return code == CODE_OK;
    size_t count = corners->count();
    instance.triangle_count = is_list ? count / 3 : std::max<size_t>(count, 2) - 2;
    instance.has_normals = primitive.attributes.count("NORMAL") > 0;
    for (uint32_t set = 0; set <= MAX_UV_SET; set++)
        instance.uv_sets |= primitive.attributes.count(uv_attribute(set)) ? 1u << set : 0;
    auto material = static_cast<size_t>(primitive.material);
    if (primitive.material != NO_INDEX && material >= lightmaps.size())
        return refuse("material " + std::to_string(primitive.material) + " does not exist");
    material_lightmap lightmap =
        material < lightmaps.size() ? lightmaps[material] : material_lightmap();
    instance.uv_set = lightmap.uv_set;
    instance.place = lightmap.place;
    return true;
}

bool gltf_reader::describe_meshes()
{
    lightmaps = lightmaps_of_materials(model);
    meshes.resize(model.meshes.size());
    for (uint32_t m = 0; m < meshes.size(); m++) {
        const tinygltf::Mesh &mesh = model.meshes[m];
        for (uint32_t p = 0; p < mesh.primitives.size(); p++) {
            scene_instance instance = {};
            instance.mesh = m;
            instance.primitive = p;
            instance.mesh_name = mesh.name.c_str();
            if (!describe_primitive(mesh.primitives[p], instance))
                return false;
            if (instance.triangle_count)
                meshes[m].push_back(instance);
        }
    }
    return true;
}

/* Leaves `count` 0 for a node that is drawn once. */
bool gltf_reader::find_copies(const tinygltf::Node &node, copy_views &views, size_t &count)
{
    static const struct {
        const char *name;
        size_t width;
    } kinds[COPY_ATTRIBUTES] = {{"TRANSLATION", 3},
                                {"ROTATION", 4},
                                {"SCALE", 3},
                                {"_LIGHTMAP_RECT", 4},
                                {"_LIGHTMAP_PAGE", 1}};
    const auto &given =
        member_of(member_of(node.extensions, "EXT_mesh_gpu_instancing"), "attributes");
    for (size_t i = 0; i < COPY_ATTRIBUTES; i++) {
        const auto &index = member_of(given, kinds[i].name);
        if (index.Type() == tinygltf::NULL_TYPE)
            continue;
        views[i] = accessors->find(index_within(index, INT32_MAX), kinds[i].width, kinds[i].name);
        if (!views[i])
            return false;
        if (views[i]->count() == 0 || (count && views[i]->count() != count))
            return refuse("the instancing attributes of node '" + node.name + "' differ in length");
        count = views[i]->count();
    }
    return true;
}

bool gltf_reader::place_copy(const copy_views &views, size_t copy, scene_instance &instance)
{
    instance.pose = &poses.back();
    if (views[RECTANGLE]) {
        float given[4];
        views[RECTANGLE]->read(copy, given);
        instance.place.transform = {{given[0], given[1]}, {given[2], given[3]}, 0};
    }
    if (!views[PAGE])
        return true;
    instance.place.page = index_within(views[PAGE]->value(copy, 0), LM_MAX_LAYERS - 1);
    return instance.place.page != NO_INDEX || refuse("a _LIGHTMAP_PAGE is no page number");
}

instance_pose pose_of(const copy_views &views, size_t copy)
{
    instance_pose pose = AT_REST;
    float *const parts[] = {pose.translation, pose.rotation, pose.scale};
    for (size_t i = TRANSLATION; i <= SCALE; i++) {
        if (views[i])
            views[i]->read(copy, parts[i]);
    }
    return pose;
}

bool gltf_reader::add_instances(const tinygltf::Node &node, const affine &world)
{
    if (static_cast<size_t>(node.mesh) >= meshes.size())
        return refuse("mesh " + std::to_string(node.mesh) + " does not exist");
    const std::vector<scene_instance> &parts = meshes[static_cast<size_t>(node.mesh)];
    copy_views views = {};
    size_t copies = 0;
    if (!find_copies(node, views, copies) ||
        !has_room_for(std::max<uint64_t>(copies, 1) * parts.size()))
        return false;
    for (size_t copy = 0; !parts.empty() && copy < std::max<size_t>(copies, 1); copy++) {
        affine matrix = world;
        if (copies) {
            const instance_pose &pose = poses.emplace_back(pose_of(views, copy));
            matrix = product(world, composed(pose.translation, pose.rotation, pose.scale));
        }
        for (scene_instance instance : parts) {
            instance.node = static_cast<uint32_t>(nodes.size() - 1);
            for (size_t row = 0; row < 3; row++)
                std::copy(matrix[row].begin(), matrix[row].end(), instance.matrix[row]);
            if (!take_place_of_node(node, instance.place))
                return refuse("in the extras of node '" + node.name + "', lightmap_rect must be " +
                              "[x, y, width, height], and lightmap_page a page number");
            if (copies && !place_copy(views, copy, instance))
                return false;
            instances.push_back(instance);
        }
    }
    return true;
}

std::vector<int> gltf_reader::roots() const
{
    if (!model.scenes.empty())
        return model.scenes[static_cast<size_t>(std::max(model.defaultScene, 0))].nodes;
    std::vector<bool> is_child(model.nodes.size());
    for (const tinygltf::Node &node : model.nodes) {
        for (int child : node.children) {
            if (static_cast<size_t>(child) < is_child.size())
                is_child[static_cast<size_t>(child)] = true;
        }
    }
    std::vector<int> found;
    for (size_t i = 0; i < is_child.size(); i++) {
        if (!is_child[i])
            found.push_back(static_cast<int>(i));
    }
    return found;
}

/* No node is visited twice, so a file can neither loop nor multiply. */
bool gltf_reader::walk()
{
    if (model.defaultScene > 0 && static_cast<size_t>(model.defaultScene) >= model.scenes.size())
        return refuse("its default scene does not exist");
    std::vector<scene_node> waiting;
    auto await = [&](const std::vector<int> &children, int32_t parent) {
        for (auto child = children.rbegin(); child != children.rend(); ++child)
            waiting.push_back({nullptr, *child, parent});
    };
    std::vector<bool> is_seen(model.nodes.size());
    std::vector<affine> worlds;
    for (await(roots(), NO_INDEX); !waiting.empty();) {
        scene_node next = waiting.back();
        waiting.pop_back();
        auto index = static_cast<size_t>(next.index);
        std::string label = "node " + std::to_string(next.index);
        if (index >= is_seen.size())
            return refuse(label + " does not exist");
        if (is_seen[index])
            return refuse(label + " has two parents or is in a cycle, but nodes must form a tree");
        is_seen[index] = true;
        const tinygltf::Node &node = model.nodes[index];
        affine local;
        if (!local_matrix(node, local))
            return refuse(label + " has a malformed transform");
        bool is_root = next.parent == NO_INDEX;
        worlds.push_back(is_root ? local
                                 : product(worlds[static_cast<size_t>(next.parent)], local));
        next.name = node.name.c_str();
        nodes.push_back(next);
        /* A skinned mesh ignores its node's transform. It is taken in its bind pose. */
        if (node.mesh != NO_INDEX &&
            !add_instances(node, node.skin == NO_INDEX ? worlds.back() : IDENTITY))
            return false;
        await(node.children, static_cast<int32_t>(nodes.size() - 1));
    }
    return true;
}

bool gltf_reader::load(const char *json, std::vector<byte_span> buffers)
{
    std::string fault, ignored;
    bool ok = tinygltf::TinyGLTF().LoadASCIIFromString(&model, &fault, &ignored, json,
                                                       static_cast<unsigned>(strlen(json)), "");
    /* It would pass over such a primitive, and so renumber the others. */
    if (!ok || fault.find("'attributes'") != std::string::npos)
        return refuse("it is not valid glTF: " + fault.substr(0, fault.find('\n')));
    accessors = std::make_unique<accessor_table>(model, std::move(buffers), *this);
    return describe_meshes() && walk();
}

bool gltf_reader::read(const scene_instance &instance, uint64_t first_triangle, uint32_t count,
                       const corner_arrays &corners)
{
    const tinygltf::Primitive &primitive =
        model.meshes[instance.mesh].primitives[instance.primitive];
    const accessor_view *positions = attribute(primitive, "POSITION", 3);
    const accessor_view *normals = attribute(primitive, "NORMAL", 3);
    const accessor_view *uvs = attribute(primitive, uv_attribute(instance.uv_set), 2);
    const accessor_view *indices =
        primitive.indices == NO_INDEX ? nullptr : accessors->find(primitive.indices, 1, "indices");
    if (code != CODE_OK)
        return false;
    size_t vertices = std::min({positions->count(), (normals ? normals : positions)->count(),
                                (uvs ? uvs : positions)->count()});
    for (size_t i = 0; i < size_t{3} * count; i++) {
        auto at = static_cast<size_t>(corner_in(primitive.mode, first_triangle + i / 3, i % 3));
        double index = indices ? indices->value(at, 0) : static_cast<double>(at);
        if (!(index >= 0 && index < static_cast<double>(vertices)))
            return refuse("mesh " + std::to_string(instance.mesh) + " has an index beyond its " +
                          std::to_string(vertices) + " vertices");
        auto vertex = static_cast<size_t>(index);
        positions->read(vertex, corners.positions[i]);
        if (normals)
            normals->read(vertex, corners.normals[i]);
        if (uvs)
            uvs->read(vertex, corners.uvs[i]);
    }
    return true;
}

} // namespace

std::unique_ptr<model_reader> read_gltf(const char *json, std::vector<byte_span> buffers)
{
    auto reader = std::make_unique<gltf_reader>();
    reader->load(json, std::move(buffers));
    return reader;
}
