/* An OBJ's objects and groups become nodes, and each run of faces an instance. */
#include <tiny_obj_loader.h>

#include <algorithm>
#include <array>
#include <deque>
#include <istream>

#include "scene/readers/obj_text.h"

namespace
{

/* Clipping ears takes more than linear time, so a larger polygon is taken to be convex. */
constexpr size_t MAX_CONCAVE_CORNERS = 256;

/* From 0, or NO_INDEX. */
struct corner {
    int32_t position, uv, normal;
};

struct text_buffer : std::streambuf {
    explicit text_buffer(std::string &text)
    {
        setg(text.data(), text.data(), text.data() + text.size());
    }
};

class obj_reader : public model_reader
{
  public:
    bool load(byte_span text);
    bool read(const scene_instance &instance, uint64_t first_triangle, uint32_t count,
              const corner_arrays &out) override;

  private:
    static obj_reader &of(void *user)
    {
        return *static_cast<obj_reader *>(user);
    }
    void add_node(const std::string &name, int32_t parent);
    bool resolve(int given, size_t count, int32_t &index);
    bool continue_instance(bool has_uvs, bool has_normals);
    double turn(size_t a, size_t b, size_t c) const;
    size_t find_ear(double winding) const;
    void add_triangles(bool has_uvs);
    void add_face(const tinyobj::index_t *given, int count);

    std::vector<std::array<float, 3>> positions, normals;
    std::vector<std::array<float, 2>> uvs;
    std::vector<corner> corners, face;
    std::vector<size_t> first_corners; /* of each instance */
    std::deque<std::string> names;
    int32_t object = NO_INDEX;
    size_t face_count = 0;
};

void obj_reader::add_node(const std::string &name, int32_t parent)
{
    nodes.push_back({names.emplace_back(name).c_str(), static_cast<int32_t>(nodes.size()), parent});
}

/* 0 is absent, and a negative one counts back from the latest. */
bool obj_reader::resolve(int given, size_t count, int32_t &index)
{
    int64_t found = given < 0 ? static_cast<int64_t>(count) + given : given - 1;
    index = static_cast<int32_t>(found);
    return given == 0 || static_cast<uint64_t>(found) < count ||
           refuse("face " + std::to_string(face_count) + " has the index " + std::to_string(given) +
                  ", but only " + std::to_string(count) + " such values come before it");
}

bool obj_reader::continue_instance(bool has_uvs, bool has_normals)
{
    if (nodes.empty())
        add_node("", NO_INDEX);
    auto node = static_cast<uint32_t>(nodes.size() - 1);
    const scene_instance *last =
        instances.empty() || instances.back().node != node ? nullptr : &instances.back();
    if (last && last->uv_sets == has_uvs && last->has_normals == has_normals)
        return true;
    if (!has_room_for(1))
        return false;
    scene_instance instance = {};
    instance.node = node;
    instance.mesh = static_cast<uint32_t>(instances.size());
    instance.primitive = last ? last->primitive + 1 : 0;
    instance.mesh_name = nodes.back().name;
    instance.matrix[0][0] = instance.matrix[1][1] = instance.matrix[2][2] = 1;
    instance.uv_sets = has_uvs;
    instance.has_normals = has_normals;
    instance.place = WHOLE_MAP;
    instances.push_back(instance);
    first_corners.push_back(corners.size());
    return true;
}

/* Twice the signed area in the lightmap of three of the face's corners. */
double obj_reader::turn(size_t a, size_t b, size_t c) const
{
    auto uv = [&](size_t i) { return uvs[static_cast<size_t>(face[i % face.size()].uv)]; };
    return (double{uv(b)[0]} - uv(a)[0]) * (double{uv(c)[1]} - uv(a)[1]) -
           (double{uv(b)[1]} - uv(a)[1]) * (double{uv(c)[0]} - uv(a)[0]);
}

/* The corner before an ear; or the count, if the face crosses itself. */
size_t obj_reader::find_ear(double winding) const
{
    for (size_t a = 0; a < face.size(); a++) {
        bool is_ear = turn(a, a + 1, a + 2) * winding > 0;
        for (size_t p = a + 3; is_ear && p < a + face.size(); p++)
            is_ear = turn(a, a + 1, p) * winding < 0 || turn(a + 1, a + 2, p) * winding < 0 ||
                     turn(a + 2, a, p) * winding < 0;
        if (is_ear)
            return a;
    }
    return face.size();
}

/* A convex face becomes the fan that bakers make of it. */
void obj_reader::add_triangles(bool has_uvs)
{
    double winding = 0;
    for (size_t i = 2; has_uvs && face.size() > 3 && i < face.size(); i++)
        winding += turn(0, i - 1, i);
    while (winding != 0 && face.size() > 3 && face.size() <= MAX_CONCAVE_CORNERS) {
        size_t a = find_ear(winding), tip = (a + 1) % face.size();
        if (a == face.size())
            break;
        corners.insert(corners.end(), {face[a], face[tip], face[(a + 2) % face.size()]});
        face.erase(face.begin() + static_cast<ptrdiff_t>(tip));
    }
    for (size_t i = 2; i < face.size(); i++)
        corners.insert(corners.end(), {face[0], face[i - 1], face[i]});
}

void obj_reader::add_face(const tinyobj::index_t *given, int count)
{
    face_count++;
    face.resize(static_cast<size_t>(count));
    bool has_uvs = true, has_normals = true;
    for (corner &each : face) {
        if (!resolve(given->vertex_index, positions.size(), each.position) ||
            !resolve(given->texcoord_index, uvs.size(), each.uv) ||
            !resolve(given->normal_index, normals.size(), each.normal))
            return;
        if (each.position == NO_INDEX)
            refuse("face " + std::to_string(face_count) +
                   " has the index 0, but OBJ counts from 1");
        has_uvs &= each.uv != NO_INDEX;
        has_normals &= each.normal != NO_INDEX;
        given++;
    }
    if (code != CODE_OK || face.size() < 3 || !continue_instance(has_uvs, has_normals))
        return;
    add_triangles(has_uvs);
    instances.back().triangle_count = (corners.size() - first_corners.back()) / 3;
}

bool obj_reader::load(byte_span text)
{
    std::string clean;
    if (!clean_obj_text(text, clean, *this))
        return false;
    tinyobj::callback_t calls;
    calls.vertex_cb = [](void *user, float x, float y, float z, float) {
        of(user).positions.push_back({x, y, z});
    };
    calls.normal_cb = [](void *user, float x, float y, float z) {
        of(user).normals.push_back({x, y, z});
    };
    /* OBJ's V runs upwards. */
    calls.texcoord_cb = [](void *user, float u, float v, float) {
        of(user).uvs.push_back({u, 1 - v});
    };
    calls.index_cb = [](void *user, tinyobj::index_t *given, int count) {
        of(user).add_face(given, count);
    };
    calls.object_cb = [](void *user, const char *name) {
        of(user).object = static_cast<int32_t>(of(user).nodes.size());
        of(user).add_node(name, NO_INDEX);
    };
    calls.group_cb = [](void *user, const char **words, int count) {
        std::string name;
        for (int i = 0; i < count; i++)
            name.append(i ? " " : "").append(words[i]);
        of(user).add_node(name, of(user).object);
    };
    text_buffer buffer(clean);
    std::istream stream(&buffer);
    return tinyobj::LoadObjWithCallback(stream, calls, this) || refuse("it is not valid OBJ");
}

bool obj_reader::read(const scene_instance &instance, uint64_t first_triangle, uint32_t count,
                      const corner_arrays &out)
{
    const corner *from =
        &corners[first_corners[instance.mesh] + 3 * static_cast<size_t>(first_triangle)];
    for (size_t i = 0; i < size_t{3} * count; i++) {
        std::copy_n(positions[static_cast<size_t>(from[i].position)].begin(), 3, out.positions[i]);
        if (instance.has_normals)
            std::copy_n(normals[static_cast<size_t>(from[i].normal)].begin(), 3, out.normals[i]);
        if (instance.uv_sets)
            std::copy_n(uvs[static_cast<size_t>(from[i].uv)].begin(), 2, out.uvs[i]);
    }
    return true;
}

} // namespace

std::unique_ptr<model_reader> read_obj(byte_span text)
{
    auto reader = std::make_unique<obj_reader>();
    reader->load(text);
    return reader;
}
