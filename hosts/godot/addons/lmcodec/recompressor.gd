@tool
extends RefCounted
## Makes NAME.ctexarray from each NAME.exr of a bake, and saves the bake with those as its textures.
## A failure leaves the bake and every file as they were.

const Lmconvert := preload("lmconvert.gd")

const EXTENSION := "ctexarray"

## The textures of the last call.
var outputs := PackedStringArray()

var _lmconvert: Lmconvert


func _init(lmconvert: Lmconvert) -> void:
	_lmconvert = lmconvert


## Returns the cause of a failure, or "".
func recompress(bake: LightmapGIData) -> String:
	var failure := _refusal(bake)
	if failure:
		return failure

	outputs.clear()
	for texture: TextureLayered in bake.lightmap_textures.duplicate():
		outputs.append(texture.resource_path.get_basename() + "." + EXTENSION)
		failure = await _stage(texture, outputs[-1], bake.is_using_spherical_harmonics())
		if failure:
			break
	if not failure:
		failure = _commit(bake)
	for output: String in outputs:
		_remove(_hidden(output, "new"))
	return failure


static func _refusal(bake: LightmapGIData) -> String:
	if bake == null or bake.lightmap_textures.is_empty():
		return "this LightmapGI has no bake yet"
	if bake.is_using_spherical_harmonics() and not bake.get("_uses_packed_directional"):
		return "this bake has the directional form of Godot 4.3, which Godot no longer draws: bake again"
	if DisplayServer.get_name() == "headless":
		return "a headless Godot would save the bake without its light probes"
	for texture: TextureLayered in bake.lightmap_textures:
		if texture == null or texture.resource_path.get_extension() not in ["exr", EXTENSION]:
			return "a texture of this bake does not come from an EXR file"
	return ""


## Writes a texture's replacement under a hidden name, and checks that Godot loads it.
func _stage(texture: TextureLayered, output: String, is_directional: bool) -> String:
	var source := output.get_basename() + ".exr"
	if not FileAccess.file_exists(source):
		return "%s is missing: bake again" % source
	var digest := FileAccess.get_md5(source)
	var staged := _hidden(output, "new")
	var failure := await _lmconvert.convert_bake(source, staged, is_directional)
	if failure:
		return failure
	if FileAccess.get_md5(source) != digest:
		return "%s was baked again meanwhile" % source

	var trial := CompressedTexture2DArray.new()
	if trial.load(staged) != OK:
		return "Godot cannot load what lmconvert made of %s" % source
	if trial.get_layers() != texture.get_layers():
		return "the bake has %d pages, but %s.import gives %d" % [
			texture.get_layers(), source, trial.get_layers()
		]
	return ""


func _commit(bake: LightmapGIData) -> String:
	var moves: Array[PackedStringArray] = []
	var failure := ""
	for output: String in outputs:
		if not failure and FileAccess.file_exists(output):
			failure = _move(output, _hidden(output, "old"), moves)
		if not failure:
			failure = _move(_hidden(output, "new"), output, moves)

	var earlier: Array[TextureLayered] = bake.lightmap_textures.duplicate()
	if not failure:
		failure = _assign(bake)
	if not failure:
		for output: String in outputs:
			_remove(_hidden(output, "old"))
		return ""

	moves.reverse()
	for move: PackedStringArray in moves:
		DirAccess.rename_absolute(move[1], move[0])
	for texture: TextureLayered in earlier:
		if texture.resource_path in outputs:
			_load_afresh(texture.resource_path)
	bake.lightmap_textures = earlier
	return failure


func _assign(bake: LightmapGIData) -> String:
	var textures: Array[TextureLayered] = []
	for output: String in outputs:
		textures.append(_load_afresh(output))
	bake.lightmap_textures = textures
	if bake.is_built_in():
		return ""
	var error := ResourceSaver.save(bake)
	return "" if error == OK else "cannot save %s: %s" % [bake.resource_path, error_string(error)]


static func _load_afresh(path: String) -> TextureLayered:
	return ResourceLoader.load(path, "", ResourceLoader.CACHE_MODE_REPLACE)


## Renames a file, and adds that to the moves that were made.
static func _move(from: String, to: String, moves: Array[PackedStringArray]) -> String:
	var move := PackedStringArray([
		ProjectSettings.globalize_path(from), ProjectSettings.globalize_path(to)
	])
	var error := DirAccess.rename_absolute(move[0], move[1])
	if error != OK:
		return "cannot move %s to %s: %s" % [from, to, error_string(error)]
	moves.append(move)
	return ""


static func _remove(path: String) -> void:
	if FileAccess.file_exists(path):
		DirAccess.remove_absolute(ProjectSettings.globalize_path(path))


## The editor's scan passes over a name that starts with a dot.
static func _hidden(path: String, role: String) -> String:
	return path.get_base_dir().path_join(".lmcodec-%s-%s" % [role, path.get_file()])
