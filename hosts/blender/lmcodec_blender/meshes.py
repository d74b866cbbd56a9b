"""Takes the triangles out of Blender's selected objects."""
from typing import Any

import bpy
import numpy as np

from .bridge import ExportError, Triangles
from .selection import images_of

Array = np.ndarray[Any, Any]


def read(collection: Any, name: str, kind: str, width: int) -> Array:
    values = np.empty(len(collection) * width, kind)
    collection.foreach_get(name, values)
    return values.reshape(-1, width)


def corners_of(owner: bpy.types.Object, mesh: bpy.types.Mesh, uv_map: str) -> Array:
    """For each corner of each triangle: its position and normal in the world, and its UV."""
    layer = mesh.uv_layers.get(uv_map) if uv_map else mesh.uv_layers.active
    if not layer:
        raise ExportError(f"{owner.name} has no UV map{' ' + uv_map if uv_map else ''}; "
                          "deselect it, or turn off Selected Objects")
    uvs = read(layer.data, "uv", "f4", 2)
    mesh.calc_loop_triangles()
    if hasattr(mesh, "calc_normals_split"):  # From Blender 4.1 on they are always there.
        mesh.calc_normals_split()
    triangles, matrix = mesh.loop_triangles, np.array(owner.matrix_world)
    turn = matrix[:3, :3]
    positions = read(mesh.vertices, "co", "f4", 3)[read(triangles, "vertices", "i4", 3)]
    normals = read(triangles, "split_normals", "f4", 9).reshape(-1, 3, 3)
    corners = np.concatenate([positions @ turn.T + matrix[:3, 3], normals @ np.linalg.pinv(turn),
                              uvs[read(triangles, "loops", "i4", 3)]], axis=2)
    # A mirrored object's triangles run the other way round.
    return corners[:, ::-1] if np.linalg.det(turn) < 0 else corners


def pages_by_material(owner: bpy.types.Object, mesh: bpy.types.Mesh,
                      series: list[bpy.types.Image]) -> Array:
    """A triangle is on the page whose image its material has, as it had for the bake."""
    def page_of(slot: bpy.types.MaterialSlot) -> int:
        return next((series.index(image) for image in images_of(slot) if image in series), -1)

    slots = np.array([page_of(slot) for slot in owner.material_slots] or [-1])
    pages: Array = slots.take(read(mesh.loop_triangles, "material_index", "i4", 1)[:, 0],
                              mode="clip")
    if (pages < 0).any():
        raise ExportError(f"{owner.name}: a material of it has none of the numbered images, so its "
                          "page is not known; deselect it, or turn off Selected Objects")
    return pages


def cut_from_stack(corners: Array, count: int) -> Array:
    """Moves each triangle's V into the page that its middle is on, and returns those pages."""
    middles = np.nan_to_num(corners[..., -1].mean(axis=1)) * count
    pages: Array = np.clip(middles, 0, count - 1).astype("u4")
    corners[..., -1] = corners[..., -1] * count - pages[:, None]
    return pages


def triangles_of(context: bpy.types.Context, objects: list[bpy.types.Object], uv_map: str,
                 series: list[bpy.types.Image], stacked_pages: int) -> Triangles:
    """With their modifiers. `series` is the pages' images, or one that has `stacked_pages`."""
    for each in objects:
        each.update_from_editmode()
    graph = context.evaluated_depsgraph_get()
    parts, pages = [], []
    for each in objects:
        shown = each.evaluated_get(graph)
        mesh = shown.to_mesh(preserve_all_data_layers=True, depsgraph=graph)
        try:
            if len(mesh.polygons):
                parts.append(corners_of(shown, mesh, uv_map))
                pages += [pages_by_material(each, mesh, series)] if len(series) > 1 else []
        finally:
            shown.to_mesh_clear()
    if not parts:
        raise ExportError("The selected objects have no faces")
    corners = np.concatenate(parts)
    corners[..., -1] = 1 - corners[..., -1]
    on_pages = np.concatenate(pages) if pages else cut_from_stack(corners, stacked_pages)
    return Triangles(corners.astype("f4").tobytes(), on_pages.astype("u4").tobytes(), len(corners))
