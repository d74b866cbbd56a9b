@tool
extends EditorPlugin
## The editor's part: the settings, and a button beside "Bake Lightmaps".

const Lmconvert := preload("lmconvert.gd")
const Recompressor := preload("recompressor.gd")

## An editor setting, so that a project from elsewhere cannot choose what is run.
const PROGRAM_SETTING := "lmcodec/lmconvert_path"
## Project settings under "lmcodec/". Each is the lmconvert flag of its name, unless it is empty.
const FLAGS: Array[String] = ["platform", "format", "quality"]

var _button: Button
var _lightmap: LightmapGI


func _enter_tree() -> void:
	var settings := EditorInterface.get_editor_settings()
	if not settings.has_setting(PROGRAM_SETTING):
		settings.set_setting(PROGRAM_SETTING, "lmconvert")
	for flag: String in FLAGS:
		var key := "lmcodec/" + flag
		if not ProjectSettings.has_setting(key):
			ProjectSettings.set_setting(key, "")
		ProjectSettings.set_initial_value(key, "")
		ProjectSettings.set_as_basic(key, true)

	_button = Button.new()
	_button.text = "Compress Lightmaps"
	_button.flat = true
	_button.visible = false
	_button.pressed.connect(_compress)
	add_control_to_container(CONTAINER_SPATIAL_EDITOR_MENU, _button)


func _exit_tree() -> void:
	remove_control_from_container(CONTAINER_SPATIAL_EDITOR_MENU, _button)
	_button.queue_free()


func _handles(object: Object) -> bool:
	return object is LightmapGI


func _edit(object: Object) -> void:
	_lightmap = object as LightmapGI


func _make_visible(visible: bool) -> void:
	_button.visible = visible


func _compress() -> void:
	var lmconvert := Lmconvert.new()
	lmconvert.program = EditorInterface.get_editor_settings().get_setting(PROGRAM_SETTING)
	for flag: String in FLAGS:
		lmconvert.flags[flag] = ProjectSettings.get_setting("lmcodec/" + flag, "")

	_button.disabled = true
	var recompressor := Recompressor.new(lmconvert)
	var failure := await recompressor.recompress(_lightmap.light_data)
	_button.disabled = false

	for warning: String in lmconvert.warnings:
		push_warning("lmcodec: " + warning)
	if failure:
		push_error("lmcodec: " + failure)
		return
	print("lmcodec: the bake now uses ", ", ".join(recompressor.outputs))
	EditorInterface.get_resource_filesystem().scan()
