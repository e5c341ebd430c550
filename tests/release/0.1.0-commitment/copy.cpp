// Reads CASE and RESULT, and writes the result again as COPY. It may not change.
#include <gdmocde/json.hpp>

#include <fstream>
#include <sstream>
#include <string>

namespace {

std::string text_of(const char* path) {
    std::ostringstream text;
    text << std::ifstream(path, std::ios::binary).rdbuf();
    return text.str();
}

} // namespace

int main(int count, char** arguments) {
    if (count != 4) return 2;
    const std::string case_text = text_of(arguments[1]);
    const gdmocde::Case system = gdmocde::case_from_json(case_text);
    const gdmocde::Result result = gdmocde::result_from_json(system, text_of(arguments[2]));
    std::ofstream(arguments[3], std::ios::binary) << gdmocde::result_to_json(case_text, result);
}
