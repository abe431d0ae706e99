# A project of its own, built against an installed Timbrel.
cmake_minimum_required(VERSION 3.22)
project(name_the_note LANGUAGES C CXX)

find_package(timbrel 0.1 REQUIRED)
add_executable(name-the-note name_the_note.cc)
target_link_libraries(name-the-note PRIVATE timbrel::timbrel)
