"""Which objects are selected, and which images they were baked into."""
import bpy


def selected_meshes(context: bpy.types.Context) -> list[bpy.types.Object]:
    """In the order of their names, so that the result does not depend on how they were picked."""
    return sorted((each for each in context.view_layer.objects.selected if each.type == "MESH"),
                  key=lambda each: str(each.name))


def images_of(slot: bpy.types.MaterialSlot) -> list[bpy.types.Image]:
    """First that of the active node, into which Cycles bakes."""
    tree = slot.material.node_tree if slot.material else None
    nodes = [tree.nodes.active, *tree.nodes] if tree else []
    return [node.image for node in nodes if getattr(node, "image", None)]


def were_baked_into(image: bpy.types.Image, objects: list[bpy.types.Object]) -> bool:
    return any(image in images_of(slot) for each in objects for slot in each.material_slots)
