"""Adds Image > Export Lightmap to Blender's image editor."""
import bpy

from .export_operator import ExportLightmap

bl_info = {
    "name": "lmcodec lightmap export",
    "description": "Compresses a baked lightmap to a GPU format",
    "version": (1, 0, 0),
    "blender": (3, 4, 0),
    "location": "Image Editor > Image > Export Lightmap",
    "category": "Import-Export",
}


def draw_menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.separator()
    menu.layout.operator(ExportLightmap.bl_idname, text="Export Lightmap...", icon="EXPORT")


def register() -> None:
    bpy.utils.register_class(ExportLightmap)
    bpy.types.IMAGE_MT_image.append(draw_menu_entry)


def unregister() -> None:
    bpy.types.IMAGE_MT_image.remove(draw_menu_entry)
    bpy.utils.unregister_class(ExportLightmap)
