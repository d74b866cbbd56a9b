## Measures a gallery for each case, after running the lines that lmconvert printed for it.
extends "stage.gd"


func run(cases: Variant) -> Variant:
	var measurements := []
	for case: Dictionary in cases:
		var gallery := new_gallery(case.pages)
		load(case.script).follow_advice(gallery.get_node("LightmapGI"))
		measurements.append(
			await measure(gallery, Vector2i(case.width, case.height), case.pages))
	return measurements
