## Takes the place of EditorPlugin, and of the editor's objects that the add-on reaches through it.
extends Node

const CONTAINER_SPATIAL_EDITOR_MENU := 1

var EditorInterface := self
var settings := {}


func add_control_to_container(_container: int, control: Control) -> void:
	add_child(control)


func remove_control_from_container(_container: int, control: Control) -> void:
	remove_child(control)


func get_editor_settings() -> Node:
	return self


func get_resource_filesystem() -> Node:
	return self


func has_setting(key: String) -> bool:
	return key in settings


func get_setting(key: String) -> Variant:
	return settings[key]


func set_setting(key: String, value: Variant) -> void:
	settings[key] = value


func scan() -> void:
	pass
