## What the tests' main scripts share. Each overrides run(), whose result goes to the test.
extends Node

## The 3D buffer has 8 bits and clips at white, so light is measured at several exposures.
const EXPOSURES: Array[float] = [0.1, 0.4, 1.6, 6.4, 25.6, 102.4]


func _ready() -> void:
	var job: Variant = JSON.parse_string(FileAccess.get_file_as_string("res://job.json"))
	call_page("finish", {"result": await run(job)})


func run(_job: Variant) -> Variant:
	await get_tree().process_frame
	return null


func call_page(function: String, value: Variant) -> Variant:
	return JavaScriptBridge.eval("%s(%s)" % [function, JSON.stringify(JSON.stringify(value))], true)


func take_errors() -> String:
	return JavaScriptBridge.eval("takeErrors()", true)


## A row of white squares under a LightmapGI without a texture. Each shows one page, whole.
func new_gallery(pages: int) -> Node3D:
	var arrays := []
	arrays.resize(Mesh.ARRAY_MAX)
	arrays[Mesh.ARRAY_VERTEX] = PackedVector3Array(
		[Vector3(0, 1, 0), Vector3(1, 1, 0), Vector3(0, 0, 0), Vector3(1, 0, 0)])
	arrays[Mesh.ARRAY_NORMAL] = PackedVector3Array(
		[Vector3.BACK, Vector3.BACK, Vector3.BACK, Vector3.BACK])
	arrays[Mesh.ARRAY_TEX_UV2] = PackedVector2Array(
		[Vector2(0, 0), Vector2(1, 0), Vector2(0, 1), Vector2(1, 1)])
	arrays[Mesh.ARRAY_TEX_UV] = arrays[Mesh.ARRAY_TEX_UV2]
	arrays[Mesh.ARRAY_TANGENT] = PackedFloat32Array([1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1])
	arrays[Mesh.ARRAY_INDEX] = PackedInt32Array([0, 1, 2, 2, 1, 3])
	var mesh := ArrayMesh.new()
	mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	mesh.surface_set_material(0, StandardMaterial3D.new())

	var gallery := Node3D.new()
	var data := LightmapGIData.new()
	for page in pages:
		var square := MeshInstance3D.new()
		square.name = "Page%d" % page
		square.mesh = mesh
		square.position.y = pages - 1 - page
		gallery.add_child(square)
		data.add_user("../Page%d" % page, Rect2(0, 0, 1, 1), page, -1)
	var lightmap := LightmapGI.new()
	lightmap.name = "LightmapGI"
	lightmap.light_data = data
	gallery.add_child(lightmap)
	return gallery


## Says what Godot's baker says of a directional bake.
func mark_packed(bake: LightmapGIData) -> void:
	bake.set_uses_spherical_harmonics(true)
	bake.set("_uses_packed_directional", true)


## Puts a scene on a screen of its own.
func show_scene(scene: Node, size: Vector2i) -> SubViewport:
	var screen := SubViewport.new()
	screen.size = size
	screen.own_world_3d = true
	screen.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	screen.add_child(scene)
	add_child(screen)
	return screen


func photograph(screen: SubViewport) -> Dictionary:
	await RenderingServer.frame_post_draw
	var image := screen.get_texture().get_image()
	image.convert(Image.FORMAT_RGB8)
	return {"width": image.get_width(), "bytes": Marshalls.raw_to_base64(image.get_data())}


## Photographs a gallery at one pixel a texel, with its pages from the top down, and frees it.
func measure(gallery: Node3D, page_size: Vector2i, pages: int) -> Dictionary:
	gallery.scale.x = page_size.aspect()
	var camera := Camera3D.new()
	camera.top_level = true
	camera.projection = Camera3D.PROJECTION_ORTHOGONAL
	camera.size = pages
	camera.position = Vector3(page_size.aspect() / 2, pages / 2.0, 1)
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_COLOR
	gallery.add_child(camera)
	var screen := show_scene(gallery, Vector2i(page_size.x, page_size.y * pages))
	var photographs := []
	for exposure in EXPOSURES:
		camera.environment.tonemap_exposure = exposure
		photographs.append(await photograph(screen))
	screen.free()
	return {"exposures": EXPOSURES, "photographs": photographs, "errors": take_errors()}
