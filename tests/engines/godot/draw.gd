## Measures a gallery for each case, after running the lines that lmconvert printed for it.
extends "stage.gd"


func run(cases: Variant) -> Variant:
	var measurements := []
	for case: Dictionary in cases:
		var gallery := new_gallery(case.pages)
		load(case.script).follow_advice(gallery.get_node("LightmapGI"))
		if "normal_map" in case:
			make_directional(gallery, case)
		measurements.append(
			await measure(gallery, Vector2i(case.width, case.height), case.pages))
	return measurements


func make_directional(gallery: Node3D, case: Dictionary) -> void:
	mark_packed(gallery.get_node("LightmapGI").light_data)
	var material: StandardMaterial3D = gallery.get_node("Page0").mesh.surface_get_material(0)
	material.normal_enabled = true
	material.texture_filter = BaseMaterial3D.TEXTURE_FILTER_NEAREST
	material.normal_texture = ImageTexture.create_from_image(Image.create_from_data(
		case.width, case.height, false, Image.FORMAT_RGB8, Marshalls.base64_to_raw(case.normal_map)))
