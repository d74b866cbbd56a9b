# Programs that make the manual's pictures and tables.
find_package(PNG)
if(NOT PNG_FOUND)
  return()
endif()

add_executable(directional_figure directional_figure.c)
target_link_libraries(directional_figure PRIVATE PNG::PNG)
add_executable(directional_tables directional_tables.c)
foreach(program directional_figure directional_tables)
  target_include_directories(${program} PRIVATE ../unit)
  target_link_libraries(${program} PRIVATE unit_helpers)
endforeach()
