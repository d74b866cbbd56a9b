"""Makes docs/images/seam.png: a Cycles bake in BC6H, without its mesh (left) and with it (right).

    blender --background --factory-startup --python tests/figures/seam_figure.py -- LMCONVERT PNG
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np

MAP_SIDE, PICTURE_SIDE = 128, 440


def build_scene():
    """A head under two lamps, unwrapped as most people do it."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.cycles.use_denoising = False
    scene.view_settings.view_transform = "Standard"
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = (0.03, 0.035, 0.045)
    for place, colour, watts in (((-3, -2.5, 2.5), (1, 0.8, 0.55), 700),
                                 ((3.5, -1, -0.5), (0.3, 0.55, 1), 300)):
        bpy.ops.object.light_add(type="POINT", location=place)
        lamp = bpy.context.object.data
        lamp.color, lamp.energy, lamp.shadow_soft_size = colour, watts, 1.2
    bpy.ops.object.camera_add(location=(0.95, -3.5, 0.45), rotation=(1.44, 0, 0.22))
    scene.camera = bpy.context.object
    bpy.ops.mesh.primitive_monkey_add()
    bpy.ops.object.modifier_add(type="SUBSURF")
    bpy.context.object.modifiers[0].levels = 2
    bpy.ops.object.convert(target="MESH")
    bpy.ops.object.shade_smooth()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.uv.smart_project(island_margin=0.04)
    bpy.ops.object.mode_set(mode="OBJECT")
    material = bpy.data.materials.new("lit")
    material.use_nodes = True
    bpy.context.object.data.materials.append(material)
    return material.node_tree


def bake(tree, folder):
    texture = tree.nodes.active = tree.nodes.new("ShaderNodeTexImage")
    image = texture.image = bpy.data.images.new("bake", MAP_SIDE, MAP_SIDE, float_buffer=True)
    bpy.context.scene.cycles.samples = 256
    bpy.ops.object.bake(type="DIFFUSE", pass_filter={"DIRECT", "INDIRECT"}, margin=2,
                        margin_type="EXTEND")
    bpy.context.scene.render.image_settings.file_format = "OPEN_EXR"
    image.save_render(str(folder / "bake.exr"))
    bpy.ops.wm.obj_export(filepath=str(folder / "bake.obj"), export_materials=False)
    return texture


def render(tree, texture, lightmap):
    """The head gives off its lightmap, through a bilinear sampler."""
    texture.image, texture.extension = bpy.data.images.load(str(lightmap)), "EXTEND"
    tree.links.new(texture.outputs["Color"], tree.nodes["Material Output"].inputs["Surface"])
    scene = bpy.context.scene
    scene.cycles.samples = 8
    scene.render.image_settings.file_format = "PNG"
    scene.render.resolution_x = scene.render.resolution_y = PICTURE_SIDE
    scene.render.dither_intensity = 0
    scene.render.filepath = str(lightmap.with_suffix(".png"))
    bpy.ops.render.render(write_still=True)
    pixels = bpy.data.images.load(scene.render.filepath).pixels[:]
    return np.reshape(pixels, (PICTURE_SIDE, PICTURE_SIDE, 4))


def main(lmconvert, output, folder):
    tree = build_scene()
    texture = bake(tree, folder)
    halves = []
    for name, flags in (("before", []), ("after", ["--mesh", folder / "bake.obj"])):
        blocks, decoded = folder / f"{name}.ktx2", folder / f"{name}.exr"
        subprocess.run([lmconvert, folder / "bake.exr", "-o", blocks, "--format", "hdr-bc6h",
                        *flags], check=True)
        subprocess.run([lmconvert, blocks, "-o", decoded], check=True)
        halves.append(render(tree, texture, decoded))
    picture = bpy.data.images.new("figure", 2 * PICTURE_SIDE, PICTURE_SIDE)
    picture.pixels = np.concatenate(halves, axis=1).ravel()
    picture.filepath_raw, picture.file_format = str(Path(output).resolve()), "PNG"
    picture.save()


with tempfile.TemporaryDirectory() as scratch:
    main(*sys.argv[sys.argv.index("--") + 1:], Path(scratch))
