## Presses the add-on's button in each scenario of test_godot_addon.py, and reports what that left.
extends "stage.gd"

const Lmconvert := preload("res://addons/lmcodec/lmconvert.gd")
const Plugin := preload("res://addons/lmcodec/plugin.gd")

var scenario: Dictionary
var folder: String


func run(job: Variant) -> Variant:
	var plugin := Plugin.new()
	add_child(plugin)
	var button: Button = plugin.get_child(0)
	var reports := {}
	for name: String in job:
		scenario = job[name]
		folder = "user://".path_join(scenario.get("folder", "project%d" % reports.size()))
		Lmconvert.start_process = OS.execute_with_pipe if "no_process" in scenario else run_on_host
		var gallery := new_gallery(scenario.pages)
		var lightmap: LightmapGI = gallery.get_node("LightmapGI")
		save_bake(lightmap.light_data)
		plugin._edit(lightmap)

		var states := [state_of(lightmap.light_data)]
		for settings: Dictionary in scenario.presses:
			for flag: String in Plugin.FLAGS:
				ProjectSettings.set_setting("lmcodec/" + flag, settings.get(flag, ""))
			if "mishap" in settings:
				call(settings.mishap, lightmap.light_data)
				states[-1] = state_of(lightmap.light_data)
			button.pressed.emit()
			while button.disabled:
				await get_tree().process_frame
			states.append(state_of(lightmap.light_data))
		reports[name] = {"states": states}
		if "packed" in scenario:
			var made := FileAccess.get_file_as_bytes(folder.path_join("sh.ctexarray"))
			reports[name].made = made.hex_encode()
		if "measure" in scenario:
			reports[name].measurement = await measure(gallery, Vector2i(64, 32), scenario.pages)
	plugin.free()
	return reports


## Lays out what Godot's baker leaves behind.
func save_bake(bake: LightmapGIData) -> void:
	DirAccess.make_dir_recursive_absolute(folder)
	var textures: Array[TextureLayered] = []
	for source: String in scenario.sources:
		for file: String in [source, source + ".import"]:
			write(folder.path_join(file), FileAccess.get_file_as_bytes("res://bakes/" + file))
		textures.append(load(folder.path_join(source)))
	bake.lightmap_textures = textures
	if "packed" in scenario:
		mark_packed(bake)
	var probes: Dictionary = bake.probe_data
	probes.points = PackedVector3Array([Vector3.ZERO, Vector3.RIGHT, Vector3.UP, Vector3.BACK])
	probes.tetrahedra = PackedInt32Array([0, 1, 2, 3])
	probes.sh.resize(9 * probes.points.size())
	bake.probe_data = probes
	bake.take_over_path(folder.path_join("level.lmbake"))
	ResourceSaver.save(bake)


func state_of(bake: LightmapGIData) -> Dictionary:
	var directory := DirAccess.open(folder)
	directory.include_hidden = true
	var files := {}
	for file in directory.get_files():
		files[file] = FileAccess.get_md5(folder.path_join(file))
	var errors := take_errors()
	var saved: LightmapGIData = ResourceLoader.load(
		folder.path_join("level.lmbake"), "", ResourceLoader.CACHE_MODE_IGNORE)
	return {
		"errors": errors,
		"files": files,
		"textures": textures_of(bake),
		"saved": textures_of(saved),
		"kept": [saved.get_user_count(), saved.probe_data.points.size()],
	}


func textures_of(bake: LightmapGIData) -> Array:
	return Array(bake.lightmap_textures).map(func(each: TextureLayered) -> Array:
		return [each.resource_path.get_file(), each.get_format()])


func write(path: String, bytes: PackedByteArray) -> void:
	FileAccess.open(path, FileAccess.WRITE).store_buffer(bytes)


## The web build cannot start a process, so the test runs it on a copy of the folder.
func run_on_host(program: String, arguments: PackedStringArray, _blocking: bool) -> Dictionary:
	var files := {}
	for file in DirAccess.get_files_at(folder):
		files[file] = FileAccess.get_file_as_bytes(folder.path_join(file)).hex_encode()
	var answer: Dictionary = JSON.parse_string(call_page("askHost", {
		"program": program, "arguments": arguments, "files": files,
		"folder": ProjectSettings.globalize_path(folder),
	}))
	for file: String in answer.files:
		write(folder.path_join(file), answer.files[file].hex_decode())
	if "bakes_meanwhile" in scenario:
		write(folder.path_join("level.exr"), PackedByteArray([1]))
	var process := {"pid": 0}
	for pipe: String in ["stdio", "stderr"]:
		write("user://" + pipe, answer[pipe].to_utf8_buffer())
		process[pipe] = FileAccess.open("user://" + pipe, FileAccess.READ)
	return process


func make_directional(bake: LightmapGIData) -> void:
	bake.set_uses_spherical_harmonics(true)


func clear_bake(bake: LightmapGIData) -> void:
	bake.lightmap_textures = []


func damage_last_source(_bake: LightmapGIData) -> void:
	write(folder.path_join(scenario.sources[-1]), "no image".to_utf8_buffer())


func remove_source(_bake: LightmapGIData) -> void:
	DirAccess.remove_absolute(folder.path_join("level.exr"))


func misstate_pages(_bake: LightmapGIData) -> void:
	write(folder.path_join("level.exr.import"),
		FileAccess.get_file_as_bytes("res://bakes/more.exr.import"))


func prevent_saving(bake: LightmapGIData) -> void:
	bake.take_over_path(folder.path_join("missing/level.lmbake"))
