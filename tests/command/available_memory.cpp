// Prints what the memory guard makes of the proc and sys folders in the current one.
#include <iostream>

#include "common/available_memory.hpp"

int main() { std::cout << setjoin::common::available_memory(".") << '\n'; }
