cmake_minimum_required(VERSION 3.16)
project(quickstart C)

find_package(stst 0.1 REQUIRED)

add_executable(quickstart quickstart.c)
target_link_libraries(quickstart PRIVATE stst::stst)

add_executable(quickstart-static quickstart.c)
target_link_libraries(quickstart-static PRIVATE stst::static)
