"""seeds.py FOLDER: writes small valid inputs for each fuzz target, in a folder of its name."""
import json
import shutil
import struct
import sys
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
from foreign_files import REC2020, astc, chroma_exr, dds, godot_import, ktx2, png
from hostlib import Ktx2, lmconvert, lmconvert_json, sized_bake, write_image
from scene_files import plain_tube, tube_bake, tube_obj

BAKE = sized_bake(16, 8)


def write_images(folder):
    for compression in ("none", "rle", "zips", "zip"):
        write_image(folder / f"{compression}.exr", BAKE[:3, :9], compression=compression)
    # PIZ stores a chunk as it is unless it is large and plain enough to shrink.
    steps = np.tile(np.arange(64, dtype="f4")[None, :, None] // 8, (40, 1, 3))
    write_image(folder / "piz.exr", steps, compression="piz")
    write_image(folder / "tiled.exr", BAKE, type="float", tile=8, origin=(-3, 5))
    for name in ("a.hdr", "a.webp"):
        write_image(folder / name, BAKE[..., :3], type="float")
    for name in ("plain.png", "runs.tga"):
        write_image(folder / name, BAKE[:4, :6], type="uint8")
    (folder / "a.pfm").write_bytes(b"PF\n2 2\n-1.0\n" + BAKE[:2, :2, :3].tobytes())
    header = struct.pack("<4s7I44x3I20xI16x", b"DDS ", 124, 0x100F, 2, 2, 16, 0, 1, 32, 4, 113, 0)
    (folder / "half.dds").write_bytes(header + BAKE[:2, :2].astype("f2").tobytes())
    header = header[:84] + b"DX10" + header[88:] + struct.pack("<5I", 2, 3, 0, 1, 0)
    (folder / "float.dds").write_bytes(header + BAKE[:2, :2].tobytes())
    (folder / "chroma.exr").write_bytes(chroma_exr(BAKE[:4, :6, :3] + 0.1))
    (folder / "tags.png").write_bytes(
        png(BAKE[:2, :2, :3] / 4, cICP=b"\11\20\0\1", gAMA=b"\0\1\0\0"))
    write_image(folder / "framed.exr", BAKE, origin=(2, 1), display=(0, 0, 20, 10),
                chromaticities=REC2020)
    specs = [oiio.ImageSpec(4, 4, 4, "half")] * 2
    output = oiio.ImageOutput.create("exr")
    for mode in (specs, None):
        path = str(folder / "parts.exr")
        assert output.open(path, mode) if mode else output.open(path, specs[1], "AppendSubimage")
        output.write_image(BAKE[:4, :4].copy())
    output.close()


def write_containers(source, folder):
    for name, *flags in (
        ("array.ktx2", source, "--array", "--mips", "--format", "hdr-bc6h"),
        ("zstd.ktx2", "--zstd", 1, "--mips", "--flip", "--format", "rgbm-etc2"),
        ("morton.ktx2", "--mips", "--format", "dldr-pvrtc"),
        ("planes.ktx2", "--format", "lumachroma-bc4-bc1"),
        ("dx10.dds", source, "--array", "--mips", "--format", "hdr-rgb9e5"),
        ("legacy.dds", "--format", "rgbm-bc3"),
        ("array.ktx", source, "--array", "--mips", "--format", "log-rgb8"),
        ("astc.ktx", "--flip", "--format", "hdr-astc-6x6"),
        ("a.ctexarray", source, "--array", "--mips", "--format", "hdr-bc6h"),
        ("a.png", "--format", "rgbm-rgba8"),
        ("a.webp", "--format", "logluv-rgba8"),
        ("a.avif", source, "--array", "--quality", "fast"),
        ("a.jpg", "--format", "log-rgb8"),
    ):
        lmconvert(source, *flags, "-o", folder / name, "--quiet")
    wide = write_image(source.with_name("wide.exr"), sized_bake(1030, 2))
    lmconvert(wide, "--quality", "fast", "-o", folder / "grid.avif", "--quiet")


def write_meshes(root, folder):
    (folder / "a.obj").write_text(tube_obj() + "g part \\\n two\nv nan 1e9 .5\nf 1 2 4 -1 3\n")
    (folder / "rects.json").write_text(json.dumps({"A": [0, 0.5, 1, 0.5, 1], "#0": [0, 0, 1, 1]}))
    gltf = plain_tube()
    bake = write_image(root / "tube.exr", tube_bake(16, 12))
    lmconvert(bake, "--mesh", gltf.save(folder / "plain.glb"), "--mesh-rect", "Pipe=0,0,1,0.9",
              "-o", folder / "lit.glb")
    gltf["accessors"][3]["sparse"] = {
        "count": 2, "values": {"bufferView": 3},
        "indices": {"bufferView": gltf.view(bytes([1, 4])), "componentType": 5121}}
    gltf["meshes"][0]["primitives"][1].update(mode=5, material=gltf.add("materials", {}))
    gltf["images"] = [{"uri": "data:image/png;base64,AAAA", "mimeType": "image/png"}]
    gltf.node(0, mesh=0, rotation=[0, 1, 0, 0], extras={"lightmap_rect": [0, 0, 1, 1]}, extensions={
        "EXT_mesh_gpu_instancing": {"attributes": {
            "SCALE": gltf.accessor(np.ones((2, 3), "f4")),
            "_LIGHTMAP_RECT": gltf.accessor(np.eye(4, dtype="f4")[2:])}}})
    gltf.save(folder / "rich.gltf")


def write_requests(source, folder):
    output = folder / "texture.ktx2"
    listed = lmconvert_json("--list-formats")["formats"]
    formats = {entry["encoding"]: entry["id"] for entry in listed}
    for name in formats.values():
        lmconvert(source, "-o", output, "--format", name, "--quiet")
        parameters = Ktx2(output).parameters
        (folder / f"{name}.json").write_text(json.dumps(parameters))
        options = [f"{key}\n{value}\n" for key, value in parameters.items()
                   if key not in ("version", "format", "encoding", "layout", "set")]
        (folder / name).write_text(f"{name}\n\n\n\nquality\nfast\n" + "".join(options))
    for layout in ("classic", "irradiance", "rgb", "luma"):
        (folder / layout).write_text(f"\nstandalone\nahd-{layout}\nsh\nspace\nworld\n")
        lmconvert(*[source] * 3, "--from", "ahd", "--layout", f"ahd-{layout}", "-o", output)
        (folder / f"{layout}.json").write_text(json.dumps(Ktx2(output).parameters))
    for texture in folder.glob("*.ktx2"):
        texture.unlink()


def write_texts(folder):
    for encoding in ("utf-8", "utf-16"):
        (folder / f"{encoding}.import").write_text(godot_import(4), encoding)
    (folder / "sidecar.json").write_text(json.dumps(
        {"version": 1, "encoding": "hdr", "source_size": [15, 6], "uv_scale": [0.9375, 0.75],
         "chromaticities": REC2020}))


def write_foreign_textures(folder):
    data = BAKE.tobytes()
    (folder / "masks.dds").write_bytes(dds((3, 2), data[:12], masks=(16, 0xF800, 0x7E0, 0x1F, 0)))
    (folder / "bc2.dds").write_bytes(dds((4, 4), data[:16], b"DXT3"))
    (folder / "bgra.dds").write_bytes(dds((2, 2), data[:32], dxgi=91, layers=2))
    (folder / "swizzled.ktx2").write_bytes(
        ktx2(103, (2, 2), data[:32], swizzle="rrrg", primaries=4))
    (folder / "a.astc").write_bytes(astc((4, 4), (4, 4), data[:16]))


def write_blocks(folder):
    random = np.random.default_rng(1)
    for storage in range(128):
        (folder / str(storage)).write_bytes(bytes([storage, 15, 7]) + random.bytes(128))


def main(root):
    shutil.rmtree(root, ignore_errors=True)
    for name in ("blocks", "containers", "images", "meshes", "requests", "texts"):
        (root / name).mkdir(parents=True)
    source = write_image(root / "bake.exr", BAKE)
    write_blocks(root / "blocks")
    write_containers(source, root / "containers")
    write_foreign_textures(root / "containers")
    write_foreign_textures(root / "images")
    write_images(root / "images")
    write_meshes(root, root / "meshes")
    write_requests(source, root / "requests")
    write_texts(root / "texts")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
