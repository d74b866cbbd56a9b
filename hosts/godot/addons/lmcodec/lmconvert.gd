@tool
extends RefCounted
## Runs lmconvert, while the engine goes on drawing frames.

const READ_BYTES := 4096

## Has the signature of OS.execute_with_pipe. OS.execute would hand the paths to a shell.
static var start_process: Callable = OS.execute_with_pipe

## A path, or a name on the PATH.
var program := "lmconvert"
## Such as {"platform": "android"}. An empty value leaves its flag out.
var flags: Dictionary[String, String] = {}
## Those of every run so far.
var warnings := PackedStringArray()


## Takes res:// or user:// paths. Returns the cause of a failure, or "".
func convert_bake(source: String, output: String, is_directional: bool) -> String:
	var arguments := _arguments(source, output, is_directional)
	var process: Dictionary = start_process.call(program, arguments, false)
	if process.is_empty():
		return _cannot_run("")

	var printed := PackedByteArray()
	var complaints := PackedByteArray()
	var is_running := true
	while is_running:
		await (Engine.get_main_loop() as SceneTree).process_frame
		is_running = OS.is_process_running(process["pid"])
		printed.append_array(_drain(process["stdio"]))
		complaints.append_array(_drain(process["stderr"]))

	# A fault in the command line prints no JSON.
	var json := JSON.new()
	if json.parse(printed.get_string_from_utf8()) != OK or not _is_report(json.data):
		return _cannot_run(complaints.get_string_from_utf8().strip_edges())
	var report: Dictionary = json.data[0]
	warnings.append_array(PackedStringArray(report.get("warnings", [])))
	return "" if report.get("status") == 0 else report.get("message", "lmconvert failed")


func _arguments(source: String, output: String, is_directional: bool) -> PackedStringArray:
	var arguments := PackedStringArray(["--engine", "godot", "--json"])
	# The bake knows what it is, so lmconvert need not go by its texels.
	arguments.append_array(
		["--from=godot-sh", "--set=form=packed"] if is_directional else ["--from=light"]
	)
	for flag: String in flags:
		if flags[flag]:
			arguments.append("--%s=%s" % [flag, flags[flag]])
	arguments.append_array([
		"--output", ProjectSettings.globalize_path(output), ProjectSettings.globalize_path(source)
	])
	return arguments


func _cannot_run(complaint: String) -> String:
	if complaint.begins_with("lmconvert:"):
		return complaint
	var advice := 'cannot run "%s": set its path in Editor Settings > Lmcodec' % program
	return "%s (%s)" % [advice, complaint] if complaint else advice


static func _is_report(value: Variant) -> bool:
	return value is Array and value.size() == 1 and value[0] is Dictionary


static func _drain(pipe: FileAccess) -> PackedByteArray:
	var bytes := PackedByteArray()
	var chunk := pipe.get_buffer(READ_BYTES)
	while not chunk.is_empty():
		bytes.append_array(chunk)
		chunk = pipe.get_buffer(READ_BYTES)
	return bytes
