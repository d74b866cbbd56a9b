"""Writes a glTF of two squares, which fill the left and right halves of the tests' view."""
import json
import struct

import numpy as np

from web_engines import ALBEDO

FLOAT, UNSIGNED_SHORT = 5126, 5123
CORNERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], "f4")
SURFACE = {"pbrMetallicRoughness": {"baseColorFactor": [*ALBEDO, 1], "metallicFactor": 0},
           "extensions": {"KHR_materials_specular": {"specularFactor": 0}}}
EXTENSIONS = ["KHR_materials_specular", "KHR_materials_unlit", "KHR_texture_transform",
              "MOZ_lightmap"]


class Squares:
    """Both are instances of one mesh with one material, until a test changes `json`. TEXCOORD_1
    spans the whole map, and TEXCOORD_0 its top left quarter."""

    def __init__(self):
        self.data = b""
        self.json = {"asset": {"version": "2.0"}, "bufferViews": [], "accessors": [],
                     "extensionsUsed": EXTENSIONS[:1], "scene": 0, "scenes": [{"nodes": [0, 1]}],
                     "materials": [{"name": "<b>wall", **SURFACE}]}
        positions = np.hstack([CORNERS * [1, -2] + [0, 1], np.zeros((4, 1))])
        self.attributes = {"POSITION": self.accessor(positions),
                           "NORMAL": self.accessor(np.tile([0, 0, 1], (4, 1))),
                           "TEXCOORD_0": self.accessor(CORNERS / 2),
                           "TEXCOORD_1": self.accessor(CORNERS)}
        self.indices = self.append("accessors", {
            "bufferView": self.view(struct.pack("<6H", 0, 2, 1, 1, 2, 3)), "count": 6,
            "componentType": UNSIGNED_SHORT, "type": "SCALAR"})
        mesh = self.mesh(0, self.attributes)
        self.json["nodes"] = [{"name": "left", "mesh": mesh, "translation": [-1, 0, 0]},
                              {"name": "right", "mesh": mesh}]

    def append(self, kind, item):
        self.json.setdefault(kind, []).append(item)
        return len(self.json[kind]) - 1

    def view(self, data):
        offset, self.data = len(self.data), self.data + data + bytes(-len(data) % 4)
        return self.append("bufferViews",
                           {"buffer": 0, "byteOffset": offset, "byteLength": len(data)})

    def accessor(self, rows):
        return self.append("accessors", {
            "bufferView": self.view(rows.astype("<f4").tobytes()), "componentType": FLOAT,
            "count": len(rows), "type": f"VEC{rows.shape[1]}", "min": rows.min(0).tolist(),
            "max": rows.max(0).tolist()})

    def mesh(self, material, attributes):
        return self.append("meshes", {"primitives": [
            {"attributes": attributes, "indices": self.indices, "material": material}]})

    def image(self, path):
        return self.append("images", {"bufferView": self.view(path.read_bytes()),
                                      "mimeType": f"image/{path.suffix[1:]}"})

    def lit_material(self, lightmap, **extensions):
        self.json["extensionsUsed"] = EXTENSIONS
        return self.append("materials", SURFACE | {"name": "<b>wall", "extensions": {
            **SURFACE["extensions"], "MOZ_lightmap": lightmap, **extensions}})

    def write(self, path):
        text = json.dumps(self.json | {"buffers": [{"byteLength": len(self.data)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = b"".join(struct.pack("<I", len(content)) + kind + content
                          for kind, content in ((b"JSON", text), (b"BIN\0", self.data)))
        path.write_bytes(b"glTF" + struct.pack("<II", 2, 12 + len(chunks)) + chunks)
        return path
