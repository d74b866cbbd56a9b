"""Runs inside Blender: installs the add-on, bakes a floor with Cycles, and exports it.

Arguments: the add-on's zip, and a folder for the results.
"""
import json
import sys
import types
from pathlib import Path

import bpy

SIDE = 32
archive, folder = map(Path, sys.argv[sys.argv.index("--") + 1:])


def add_lamp(location, colour, watts):
    bpy.ops.object.light_add(type="POINT", location=location)
    bpy.context.object.data.color = colour
    bpy.context.object.data.energy = watts


def bake_floor():
    """A bright red lamp stands over UV (0.25, 0.75), and a dim blue one over (0.75, 0.25)."""
    add_lamp((-0.5, 0.5, 0.4), (1, 0, 0), 40)
    add_lamp((0.5, -0.5, 0.4), (0, 0, 1), 4)
    bpy.ops.mesh.primitive_plane_add(size=2)
    material = bpy.data.materials.new("floor")
    material.use_nodes = True
    bpy.context.object.data.materials.append(material)
    target = material.node_tree.nodes.new("ShaderNodeTexImage")
    target.image = bpy.data.images.new("floor", SIDE, SIDE, alpha=True, float_buffer=True)
    material.node_tree.nodes.active = target
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.cycles.samples = 16
    scene.cycles.use_denoising = False
    bpy.ops.object.bake(type="DIFFUSE", pass_filter={"DIRECT"})
    return target.image


def bake_ball():
    """A mirrored, stretched ball with a modifier, whose second UV map cuts it into charts."""
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=2, radius=0.2, location=(0, 0, 0.25))
    ball = bpy.context.object
    ball.name, ball.scale = "ball", (-1, 1.5, 1)
    bpy.ops.object.shade_smooth()
    ball.data.uv_layers.active = ball.data.uv_layers.new(name="light")
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.uv.smart_project(island_margin=0.08)
    bpy.ops.object.mode_set(mode="OBJECT")
    ball.modifiers.new("round", "SUBSURF").render_levels = 1
    ball.data.materials.append(bpy.data.materials["floor"].copy())
    target = ball.data.materials[0].node_tree.nodes.active
    target.image = bpy.data.images.new("ball_1", 2 * SIDE, 2 * SIDE, float_buffer=True)
    bpy.ops.object.bake(type="DIFFUSE", pass_filter={"DIRECT"}, margin=2)
    (folder / "ball.json").write_text(json.dumps(list(target.image.pixels)))
    bpy.ops.wm.obj_export(filepath=str(folder / "ball.obj"), export_selected_objects=True,
                          export_materials=False)
    bpy.data.images.new("ball_0", 2 * SIDE, 2 * SIDE, float_buffer=True)
    ball.data.uv_layers.active_index = 0


def export_ball():
    options = dict(image="ball_1", format="hdr-rgba16f", use_selection=True, uv_map="light")
    failures = {name: export(name, **{**options, **changes}) for name, changes in {
        "ball.ktx2": {},
        "ball-flipped.ktx2": dict(flip=True),
        "ball-series.ktx2": dict(pages="SERIES"),
        "ball-stack.ktx2": dict(pages="STACK", page_count=2),
        "no-uvs.ktx2": dict(uv_map="dark"),
        "no-page.ktx2": dict(image="page_2", pages="SERIES"),
    }.items()}
    bpy.ops.object.select_all(action="DESELECT")
    return {**failures, "no-mesh.ktx2": export("no-mesh.ktx2", **options)}


def export(name, **properties):
    """Returns the message of a failure."""
    try:
        assert bpy.ops.image.export_lightmap(filepath=str(folder / name), **properties) == {
            "FINISHED"}
    except RuntimeError as error:
        return str(error)
    return None


def flat_image(name, value, **options):
    image = bpy.data.images.new(name, 8, 8, **options)
    image.pixels = [value, value, value, 1] * 64
    return image


bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.preferences.addon_install(filepath=str(archive))
bpy.ops.preferences.addon_enable(module="lmcodec_blender")
floor = bake_floor()
(folder / "pixels.json").write_text(json.dumps(list(floor.pixels)))
for number in (10, 2, 1):
    flat_image(f"page_{number}", number, float_buffer=True)
grey = flat_image("grey", 128 / 255)
grey.filepath_raw = str(folder / "grey.png")
grey.save()

properties = bpy.ops.image.export_lightmap.get_rna_type().properties
report = {
    "platforms": [item.identifier for item in properties["platform"].enum_items],
    "qualities": [item.identifier for item in properties["quality"].enum_items],
    "in_menu": any(draw.__module__ == "lmcodec_blender"
                   for draw in bpy.types.IMAGE_MT_image.draw._draw_funcs),
    "failures": {name: export(name, **options) for name, options in {
        "floor свет.ktx2": dict(image="floor"),
        "options.ktx2": dict(image="floor", platform="android", format="rgbm-etc2", quality="fast",
                             settings="scale=8 gamma=2.2", mips=True, flip=True),
        "series.ktx2": dict(image="page_2", format="hdr-rgba16f", pages="SERIES"),
        "stack.dds": dict(image="floor", pages="STACK", page_count=2),
        "grey.ktx2": dict(image="grey", format="hdr-rgba16f"),
        "grey.png": dict(image="grey", format="rgbm-rgba8"),
        "phone.ktx2": dict(image="floor", engine="three", platform="android"),
        "level.ctexarray": dict(image="floor", engine="godot"),
        "misdrawn.ktx2": dict(image="floor", engine="three", format="hdr-bc6h"),
        "unfit.png": dict(image="floor", format="hdr-bc6h"),
        "option.ktx2": dict(image="floor", settings="shine=2"),
        "nothing.ktx2": dict(image="no such image"),
    }.items()},
}
bake_ball()
report["failures"].update(export_ball())
report["texts"] = {text.name: text.as_string() for text in bpy.data.texts}
report["engines"] = [item.identifier for item in properties["engine"].enum_items]

# Debian's Blender has no working space, so this stands in for that of Blender 5.
images = sys.modules["lmcodec_blender.images"]
images.bpy = types.SimpleNamespace(path=bpy.path, data=types.SimpleNamespace(
    images=bpy.data.images, colorspace=types.SimpleNamespace(working_space="ACEScg")))
report["failures"]["aces.ktx2"] = export("aces.ktx2", image="floor")
bpy.ops.preferences.addon_disable(module="lmcodec_blender")
(folder / "report.json").write_text(json.dumps(report))
