// The readers of gdmocde/json.hpp.
#include "interchange/read.hpp"

#include "gdmocde/json.hpp"
#include "interchange/record_reader.hpp"

#include <set>

namespace gdmocde {
namespace detail {
namespace {

[[noreturn]] void refuse_text(const std::string& what, const std::string& cause) {
    throw InputError({{"", what, 0, cause}});
}

Json parse_object(std::string_view text, const std::string& what, std::uint64_t size_factor = 1) {
    Json given = parse_json(text, what, size_factor);
    if (given.as<JsonObject>() == nullptr)
        refuse_text(what, "must be an object with named fields, not " + shown(given));
    return given;
}

template <class Record>
Record read_object(const Json& given, const Case* system) {
    Record record;
    std::vector<Fault> faults;
    RecordReader(given, faults, system).read_into(record);
    if (!faults.empty()) throw InputError(std::move(faults));
    return record;
}

bool has_format(const Json& given, const char* family) {
    return given.text("format").rfind(family, 0) == 0;
}

bool is_result(const Json& given) { return given.find("schedules") != nullptr; }

Result read_result(const Json& given, const Case& system) {
    if (has_format(given, "gdmocde-case/")) refuse_text("result", "is a case, not a result");
    if (given.find("format") != nullptr && given.text("format") != "gdmocde-result/1")
        refuse_text("result", "has the format " + shown(*given.find("format")) +
                                  "; this release reads 'gdmocde-result/1'");
    auto result = read_object<Result>(given, &system);
    if (result.compromise && *result.compromise >= result.schedules.size())
        refuse_text("compromise", "is " + std::to_string(*result.compromise) + ", but there are " +
                                      std::to_string(result.schedules.size()) + " schedules");
    return result;
}

/// Adds the faults of meaning that do not merely follow from a value that could not be read.
void add_validation(std::vector<Fault>& faults, const Case& system) {
    std::set<std::pair<std::string, std::string>> unread;
    for (const Fault& fault : faults) unread.emplace(fault.plant, fault.field);
    for (Fault& fault : validate(system))
        if (unread.count({fault.plant, fault.field}) == 0) faults.push_back(std::move(fault));
}

} // namespace

std::vector<Schedule> warm_start_from_json(const Case& system, std::string_view text) {
    const Json given = parse_object(text, "warm_start", result_size_factor);
    if (is_result(given)) return read_result(given, system).schedules;
    return {read_object<Schedule>(given, &system)};
}

} // namespace detail

Case case_from_json(std::string_view text) {
    using namespace detail;
    const Json given = parse_object(text, "case");
    if (has_format(given, "gdmocde-result/")) refuse_text("case", "this is a result, not a case");
    Case system;
    std::vector<Fault> faults;
    RecordReader(given, faults).read_into(system);
    add_validation(faults, system);
    if (!faults.empty()) throw InputError(std::move(faults));
    return system;
}

Options options_from_json(std::string_view text) {
    return detail::read_object<Options>(detail::parse_object(text, "options"), nullptr);
}

Result result_from_json(const Case& system, std::string_view text) {
    using namespace detail;
    return read_result(parse_object(text, "result", result_size_factor), system);
}

Schedule schedule_from_json(const Case& system, std::string_view text) {
    using namespace detail;
    const Json given = parse_object(text, "schedule", result_size_factor);
    if (!is_result(given)) return read_object<Schedule>(given, &system);
    Result result = read_result(given, system);
    if (result.schedules.empty()) refuse_text("schedules", "the result has none");
    return std::move(result.schedules[result.compromise.value_or(0)]);
}

} // namespace gdmocde
