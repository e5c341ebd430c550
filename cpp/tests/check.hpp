// The build downloads nothing, so the native tests bring this in place of a framework.
#pragma once

#include <cstdio>
#include <exception>
#include <initializer_list>
#include <stdexcept>
#include <string>

#define CHECK(condition)                                                                           \
    ::testing::check(static_cast<bool>(condition), #condition, __FILE__, __LINE__)

namespace testing {

inline void check(bool holds, const char* text, const char* file, int line) {
    if (!holds)
        throw std::runtime_error(std::string(file) + ":" + std::to_string(line) + ": " + text);
}

/// Runs each test, and returns the program's exit code.
inline int run(std::initializer_list<void (*)()> tests) {
    int failed = 0;
    for (const auto test : tests) {
        try {
            test();
        } catch (const std::exception& error) {
            std::printf("FAILED %s\n", error.what());
            ++failed;
        }
    }
    return failed > 0 ? 1 : 0;
}

} // namespace testing
