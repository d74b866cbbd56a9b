## Photographs a scene as it loads, and then with each of some stacks of half floats as its bake.
extends "stage.gd"


func run(job: Variant) -> Variant:
	var scene: Node = load(job.scene).instantiate()
	var screen := show_scene(scene, Vector2i(job.screen[0], job.screen[1]))
	var bake: LightmapGIData = scene.get_node("LightmapGI").light_data
	var loaded := bake.lightmap_textures[0]
	var photographs := {"ours": await photograph(screen)}
	for stack: String in job.stacks:
		bake.lightmap_textures = [read_like(loaded, "res://%s.bytes" % stack)]
		photographs[stack] = await photograph(screen)
	return {"format": loaded.get_format(), "photographs": photographs, "errors": take_errors()}


func read_like(model: TextureLayered, path: String) -> Texture2DArray:
	var file := FileAccess.open(path, FileAccess.READ)
	var pages: Array[Image] = []
	for page in model.get_layers():
		pages.append(Image.create_from_data(model.get_width(), model.get_height(), false,
			Image.FORMAT_RGBH, file.get_buffer(file.get_length() / model.get_layers())))
	var texture := Texture2DArray.new()
	texture.create_from_images(pages)
	return texture
