include("${CMAKE_CURRENT_LIST_DIR}/lmcodecEngines.cmake")

#[=[
lmcodec_add_lightmaps(<target> [ALL] SOURCES <file>...
                      [MESH <file>...]
                      [ENGINE <name>] [FORMAT <id>] [PLATFORM <name> [TIER <tier>]] [QUALITY <preset>]
                      [OPTIONS <key=value>...] [MIPS] [ZSTD <level>] [SIDECAR]
                      [CONTAINER <extension>] [PLANES <name>...] [THREADS <count>]
                      [ARGUMENTS <argument>...] [DEPENDS <file>...]
                      [OUTPUT_DIRECTORY <folder>] [OUTPUT_VARIABLE <variable>])

Adds a target that compresses each source in a build step of its own. See docs/cmake.md.
#]=]
function(lmcodec_add_lightmaps target)
  set(flags ENGINE FORMAT PLATFORM TIER QUALITY ZSTD THREADS)
  cmake_parse_arguments(PARSE_ARGV 1 arg "ALL;MIPS;SIDECAR"
                        "${flags};CONTAINER;OUTPUT_DIRECTORY;OUTPUT_VARIABLE"
                        "SOURCES;MESH;OPTIONS;PLANES;ARGUMENTS;DEPENDS")
  if(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "lmcodec_add_lightmaps: unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  elseif(NOT DEFINED arg_SOURCES)
    message(FATAL_ERROR "lmcodec_add_lightmaps: ${target} has no SOURCES")
  elseif(NOT TARGET lmcodec::lmconvert)
    message(FATAL_ERROR "lmcodec_add_lightmaps needs lmconvert: install the hosts, or set "
                        "LMCODEC_HOSTS to ON before FetchContent_MakeAvailable")
  endif()
  list(LENGTH arg_SOURCES source_count)
  list(LENGTH arg_MESH mesh_count)
  if(mesh_count GREATER 1 AND NOT mesh_count EQUAL source_count)
    message(FATAL_ERROR "lmcodec_add_lightmaps: give one MESH, or one for each of the SOURCES")
  endif()
  if(NOT DEFINED arg_CONTAINER AND DEFINED arg_ENGINE)
    _lmcodec_engine_container("${arg_ENGINE}" "${arg_PLATFORM}" "${arg_FORMAT}" arg_CONTAINER)
  elseif(NOT DEFINED arg_CONTAINER)
    set(arg_CONTAINER ktx2)
  endif()
  if(NOT DEFINED arg_THREADS)
    # The build tool already runs a step on each core.
    set(arg_THREADS 1)
  endif()
  if(NOT DEFINED arg_OUTPUT_DIRECTORY)
    set(arg_OUTPUT_DIRECTORY .)
  endif()
  get_filename_component(folder "${arg_OUTPUT_DIRECTORY}" ABSOLUTE
                         BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")

  set(arguments --plugin "$<TARGET_FILE:lmcodec::plugin>")
  # An engine's lines carry each map's intensity, so they go to the build's log.
  if(NOT DEFINED arg_ENGINE)
    list(APPEND arguments --quiet)
  endif()
  foreach(flag ${flags} MIPS SIDECAR)
    string(TOLOWER --${flag} spelling)
    if(flag IN_LIST flags AND DEFINED arg_${flag})
      list(APPEND arguments ${spelling} "${arg_${flag}}")
    elseif(arg_${flag})
      list(APPEND arguments ${spelling})
    endif()
  endforeach()
  foreach(option IN LISTS arg_OPTIONS)
    list(APPEND arguments --set "${option}")
  endforeach()

  set(all_files "")
  # A single mesh stays in these for all the sources.
  set(mesh_arguments "")
  set(mesh_files "")
  foreach(source mesh IN ZIP_LISTS arg_SOURCES arg_MESH)
    if(mesh)
      get_filename_component(mesh "${mesh}" ABSOLUTE)
      set(mesh_arguments --mesh "${mesh}")
      _lmcodec_mesh_files("${mesh}" mesh_files)
    endif()
    get_filename_component(source "${source}" ABSOLUTE)
    _lmcodec_output_stem("${source}" "${folder}" stem)
    set(output "${stem}.${arg_CONTAINER}")
    if(output IN_LIST all_files)
      message(FATAL_ERROR "lmcodec_add_lightmaps: two sources would both become ${output}")
    endif()
    set(files "${output}")
    foreach(plane IN LISTS arg_PLANES)
      list(APPEND files "${stem}.${plane}.${arg_CONTAINER}")
    endforeach()
    if(arg_SIDECAR)
      list(APPEND files "${output}.json")
    endif()
    get_filename_component(parent "${output}" DIRECTORY)
    file(RELATIVE_PATH name "${folder}" "${output}")
    add_custom_command(
      OUTPUT ${files}
      COMMAND "${CMAKE_COMMAND}" -E make_directory "${parent}"
      COMMAND lmcodec::lmconvert "${source}" -o "${output}" ${mesh_arguments} ${arguments}
              ${arg_ARGUMENTS}
      DEPENDS "${source}" ${mesh_files} lmcodec::lmconvert lmcodec::plugin ${arg_DEPENDS}
      COMMENT "Compressing ${name}"
      VERBATIM)
    list(APPEND all_files ${files})
  endforeach()

  set(all "")
  if(arg_ALL)
    set(all ALL)
  endif()
  add_custom_target(${target} ${all} DEPENDS ${all_files})
  if(DEFINED arg_OUTPUT_VARIABLE)
    set(${arg_OUTPUT_VARIABLE} ${all_files} PARENT_SCOPE)
  endif()
endfunction()

# The mesh, and the files that a .gltf names. Editing that runs CMake again, to find them anew.
function(_lmcodec_mesh_files mesh result)
  set(files "${mesh}")
  if(IS_DIRECTORY "${mesh}")
    message(FATAL_ERROR "lmcodec_add_lightmaps: MESH takes files, and ${mesh} is a folder")
  elseif(mesh MATCHES "\\.[gG][lL][tT][fF]$" AND EXISTS "${mesh}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${mesh}")
    get_filename_component(folder "${mesh}" DIRECTORY)
    file(READ "${mesh}" json)
    string(REGEX MATCHALL "\"uri\"[ \t\r\n]*:[ \t\r\n]*\"[^\":;]+\"" members "${json}")
    foreach(member IN LISTS members)
      string(JSON uri GET "{${member}}" uri)
      _lmcodec_decode_uri("${uri}" name)
      if(EXISTS "${folder}/${name}")
        list(APPEND files "${folder}/${name}")
      endif()
    endforeach()
  endif()
  set(${result} "${files}" PARENT_SCOPE)
endfunction()

function(_lmcodec_decode_uri rest result)
  set(name "")
  while(rest MATCHES "^([^%]*)%([2-9a-fA-F][0-9a-fA-F])(.*)$")
    set(rest "${CMAKE_MATCH_3}")
    math(EXPR code "0x${CMAKE_MATCH_2}")
    string(ASCII ${code} letter)
    string(APPEND name "${CMAKE_MATCH_1}${letter}")
  endwhile()
  set(${result} "${name}${rest}" PARENT_SCOPE)
endfunction()

# Sources below the current folder keep their subfolders, since bakers reuse names across levels.
function(_lmcodec_output_stem source folder result)
  file(RELATIVE_PATH name "${CMAKE_CURRENT_SOURCE_DIR}" "${source}")
  string(FIND "${source}" "${CMAKE_CURRENT_BINARY_DIR}/" in_build)
  if(in_build EQUAL 0)
    file(RELATIVE_PATH name "${CMAKE_CURRENT_BINARY_DIR}" "${source}")
  elseif(name MATCHES "^\\.\\./" OR IS_ABSOLUTE "${name}")
    get_filename_component(name "${source}" NAME)
  endif()
  string(REGEX REPLACE "\\.[^./]*$" "" name "${name}")
  set(${result} "${folder}/${name}" PARENT_SCOPE)
endfunction()
