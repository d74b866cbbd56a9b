"""A tube whose atlas cuts it in two, its bake, and writers and readers of glTF and OBJ."""
import base64
import json
import struct
from pathlib import Path

import numpy as np
from hostlib import HostTest, Ktx2, lmconvert, lmconvert_json, write_image

SEGMENTS = 8
# Of each half of the tube: x, y, width and height. They keep to the top, so that a flip shows.
CHARTS = ((0.06, 0.06, 0.36, 0.55), (0.55, 0.10, 0.38, 0.40))
COMPONENTS = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125,
              "float32": 5126}


def half_tube(half):
    """Positions, normals and UVs, as a strip that faces outwards."""
    around = np.repeat(np.linspace(0, 1, SEGMENTS + 1), 2)
    up = np.tile([0.0, 1.0], SEGMENTS + 1)
    angle = np.pi * (half + around)
    normals = np.stack([np.cos(angle), 0 * up, np.sin(angle)], -1).round(7)
    x, y, width, height = CHARTS[half]
    uvs = np.stack([x + width * around, y + height * up], -1)
    return [each.astype("f4") for each in (normals + np.outer(up, (0, 2, 0)), normals, uvs)]


STRIP = np.array([(i, i + 1 + i % 2, i + 2 - i % 2) for i in range(2 * SEGMENTS)], "u2")
HALVES = [half_tube(0), half_tube(1)]


def tube_bake(width=64, height=48):
    """The second half is too bright, so both seams show."""
    v, u = (np.mgrid[:height, :width] + 0.5) / np.array([height, width])[:, None, None]
    image = np.zeros((height, width, 3), "f4")
    for half, (x, y, across, down) in enumerate(CHARTS):
        around, up = (u - x) / across, (v - y) / down
        inside = (abs(around - 0.5) < 0.5 + 1.6 / width / across) & (
            abs(up - 0.5) < 0.5 + 1.6 / height / down)
        light = (0.5 + 0.2 * np.cos(np.pi * (half + around)) + 0.2 * up) * (1 + 0.4 * half)
        image[inside] = np.outer(light[inside], (1, 0.8, 0.6))
    return image.astype("f2").astype("f4")


def sample(image, uvs):
    """As a bilinear sampler that clamps."""
    at = np.clip(uvs * image.shape[1::-1] - 0.5, 0, np.array(image.shape[1::-1]) - 1.0001)
    (x, y), (s, t) = at.astype(int).T, (at % 1).T[..., None]
    return ((image[y, x] * (1 - s) + image[y, x + 1] * s) * (1 - t)
            + (image[y + 1, x] * (1 - s) + image[y + 1, x + 1] * s) * t)


def seam_error(image):
    """Of an image that the tube's UVs span, as docs/mesh.md defines it."""
    up = (np.arange(500) + 0.5) / 500
    sides = []
    for (x, y, width, height), ends in zip(CHARTS, ((0, 1), (1, 0))):
        uvs = np.concatenate([np.stack([x + width * end + 0 * up, y + height * up], -1)
                              for end in ends])
        light = sample(image, uvs)[..., :3, None]
        mapped = light / (light + np.array([2.2, 1, 0.22]))
        sides.append(np.where(mapped <= 0.0031308, 12.92 * mapped,
                              1.055 * mapped ** (1 / 2.4) - 0.055))
    return np.sqrt(((sides[0] - sides[1]) ** 2).sum(1).mean(0)).mean()


class Gltf(dict):
    """The JSON, and the bytes of its one buffer."""

    def __init__(self):
        super().__init__(asset={"version": "2.0"}, scene=0, scenes=[{"nodes": []}])
        self.binary = b""

    def add(self, kind, entry):
        self.setdefault(kind, []).append(entry)
        return len(self[kind]) - 1

    def view(self, data, **members):
        self.binary += bytes(-len(self.binary) % 4)
        view = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data), **members}
        self.binary += data
        return self.add("bufferViews", view)

    def accessor(self, values, **members):
        values = np.asarray(values)
        columns = values.reshape(len(values), -1)
        width = columns.shape[1]
        bounds = {"min": columns.min(0).tolist(), "max": columns.max(0).tolist()}
        return self.add("accessors", {
            "bufferView": self.view(values.tobytes()), "count": len(values),
            "componentType": COMPONENTS[values.dtype.name],
            "type": f"VEC{width}" if width > 1 else "SCALAR",
            **(bounds if np.isfinite(columns).all() else {}), **members})

    def primitive(self, positions, normals, uvs, indices=STRIP, **members):
        attributes = {"POSITION": self.accessor(positions), "NORMAL": self.accessor(normals),
                      "TEXCOORD_0": self.accessor(0 * uvs), "TEXCOORD_1": self.accessor(uvs)}
        if indices is not None:
            members["indices"] = self.accessor(indices.ravel())
        return {"attributes": attributes, **members}

    def node(self, parent=None, **members):
        index = self.add("nodes", members)
        (self["scenes"][0]["nodes"] if parent is None
         else self["nodes"][parent].setdefault("children", [])).append(index)
        return index

    def tube(self, **members):
        return self.add("meshes", {"name": "Tube", "primitives": [
            self.primitive(*half, **members) for half in HALVES]})

    def save(self, path, uri=None):
        """A .gltf has its buffer at `uri`, which the caller writes, or else inside."""
        self["buffers"] = [{"byteLength": len(self.binary)}]
        if path.suffix == ".gltf":
            self["buffers"][0]["uri"] = uri or (
                "data:application/gltf-buffer;base64," + base64.b64encode(self.binary).decode())
            path.write_text(json.dumps(self, indent=1))
            return path
        text, binary = json.dumps(self).encode(), self.binary + bytes(-len(self.binary) % 4)
        text += b" " * (-len(text) % 4)
        path.write_bytes(
            struct.pack("<4s3I4s", b"glTF", 2, 28 + len(text) + len(binary), len(text), b"JSON")
            + text + struct.pack("<I4s", len(binary), b"BIN") + binary)
        return path

    @classmethod
    def load(cls, path):
        data, gltf = Path(path).read_bytes(), cls()
        size, = struct.unpack_from("<I", data, 12)
        gltf.update(json.loads(data[20:20 + size]))
        gltf.binary = data[28 + size:]
        return gltf

    def bytes_of(self, owner):
        view = self["bufferViews"][owner["bufferView"]]
        return self.binary[view["byteOffset"]:][:view["byteLength"]]


def plain_tube():
    gltf = Gltf()
    gltf.node(mesh=gltf.tube(), name="Pipe")
    return gltf


def tube_obj():
    """With quads, and an object for each half."""
    lines = []
    for half, (positions, normals, uvs) in enumerate(HALVES):
        lines.append(f"o Half {half}")
        for word, rows in (("v", positions), ("vn", normals), ("vt", (0, 1) + uvs * (1, -1))):
            lines += [" ".join([word, *map(str, row)]) for row in rows]
        for first in range(-len(positions), -2, 2):
            lines.append("f " + " ".join("{0}/{0}/{0}".format(first + i) for i in (0, 1, 3, 2)))
    return "\n".join(lines) + "\n"


class SceneTest(HostTest):
    def setUp(self):
        super().setUp()
        self.bake = tube_bake()
        self.source = write_image(self.folder / "tube.exr", self.bake)

    def saved(self, mesh):
        return mesh.save(self.folder / "mesh.glb") if isinstance(mesh, Gltf) else mesh

    def convert(self, mesh, *flags, source=None, to="out.ktx2", warns=False):
        result, = lmconvert_json(source or self.source, "--mesh", self.saved(mesh),
                                 "-o", self.folder / to, *flags)
        self.assertEqual(bool(result["warnings"]), warns, result["warnings"])
        return result

    def stitched(self, mesh, *flags, **options):
        """The result, and its light with the pages stacked."""
        result = self.convert(mesh, "--format", "hdr-rgba16f", *flags, **options)
        texels = np.frombuffer(Ktx2(result["outputs"][0]).levels[0], "f2")
        return result, texels.reshape(-1, result["width"], 4)[..., :3].astype("f4")

    def refusal(self, mesh, *flags, code, to="out.ktx2"):
        mesh = self.saved(mesh)
        before = self.files()
        message = lmconvert(self.source, "--mesh", mesh, "-o", self.folder / to, *flags,
                            code=code).stderr
        self.assertEqual(self.files(), before)
        return message
