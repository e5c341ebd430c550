#include "interchange/record_reader.hpp"

#include "interchange/row_names.hpp"

#include <algorithm>
#include <unordered_map>

namespace gdmocde::detail {

const Json* RecordReader::find(const std::string& name) const {
    if (const Json* given = given_.find(name)) return given;
    for (const auto& [meant, given] : misspelt_)
        if (meant == name) return given;
    return nullptr;
}

const Json* RecordReader::take(const char* name, FieldRule rule) {
    const Json* given = find(known_.emplace_back(name));
    if (given == nullptr && rule.is_required) value_reader().fault("is required, but missing");
    return given;
}

std::vector<Fault> RecordReader::unknown_fields() {
    std::vector<Fault> unknown;
    constexpr std::size_t most_suggestions = 200; // Each compares a word with every field.
    constexpr std::size_t longest_key_shown = 80;
    for (const auto& member : std::get<JsonObject>(given_.value)) {
        const std::string& key = member.first;
        if (std::find(known_.begin(), known_.end(), key) != known_.end()) continue;
        const std::string meant =
            faults_.size() + unknown.size() < most_suggestions ? closest_word(key, known_) : "";
        const std::string hint = meant.empty() ? "" : "; did you mean " + shown(meant) + "?";
        const std::string field = key.size() > longest_key_shown ? shown(key) : key;
        unknown.push_back({plant_, prefix_ + field, 0, "unknown field" + hint});
        if (!meant.empty()) misspelt_.emplace_back(meant, given_.find(key));
    }
    return unknown;
}

std::optional<RecordReader> RecordReader::entry_reader(const Json& entry, std::size_t position) {
    const std::string& list = known_.back();
    const std::string number = std::to_string(position);
    std::string plant = plant_;
    std::string prefix;
    if (system_ != nullptr) {
        prefix = prefix_ + list + "[" + std::to_string(position - 1) + "].";
    } else {
        std::string kind = list == "buses" ? "bus" : list == "lines" ? "line" : list;
        if (list == "thermal" || list == "hydro" || list == "renewable") kind += " plant";
        plant = kind + " " + number;
        std::vector<Fault> reported_later;
        if (const Json* name = entry.find("name"))
            ValueReader(reported_later, "", "name").read(*name, plant);
    }
    const std::string subject = plant.empty() ? prefix_ + list : plant;
    if (!ValueReader(faults_, "", subject).is_object(entry)) return std::nullopt;
    return RecordReader(entry, faults_, system_, plant, prefix);
}

void RecordReader::read(const Json& given, std::vector<double>& list) {
    if (known_.back() == "B0" && given.as<JsonList>() == nullptr)
        value_reader().read(given, list.emplace_back()); // finish(Loss) gives it to every plant.
    else
        value_reader().read(given, list);
}

void RecordReader::read(const Json& given, std::vector<Fuel>& fuels) {
    ValueReader reader = value_reader();
    for (const Json& entry : reader.items(given, " of ranges, each with up_to")) {
        std::vector<Fault> found;
        Fuel& fuel = fuels.emplace_back();
        if (ValueReader(found, "", "").is_object(entry)) RecordReader(entry, found).read_into(fuel);
        for (const Fault& fault : found)
            reader.fault("fuel " + std::to_string(fuels.size()) +
                         (fault.field.empty() ? "" : ", " + fault.field) + ": " + fault.cause);
    }
}

/// Python has further words, such as "interrupted", for runs that were stopped from outside.
void RecordReader::read(const Json& given, StopReason& reason) {
    const auto words = choices(reason);
    const auto* text = given.as<std::string>();
    const auto found = std::find(words.begin(), words.end(), text == nullptr ? "" : *text);
    reason = found == words.end() ? StopReason::cancelled
                                  : static_cast<StopReason>(found - words.begin());
}

void RecordReader::operator()(const char* name, std::string& text, FieldRule rule) {
    const std::size_t known_faults = faults_.size();
    if (const Json* given = take(name, rule)) value_reader().read(*given, text);
    if (!text.empty() || !rule.is_required) return;
    if (faults_.size() == known_faults) value_reader().fault("is empty");
    if (known_.back() == "name") text = plant_; // Later faults then call it the same.
}

void RecordReader::operator()(const char* name, Table& table, FieldRule rule) {
    const std::string key = table_key(name);
    const Json* given = take(key.c_str(), rule);
    if (given == nullptr) return;
    if (system_ == nullptr)
        value_reader().read(*given, table);
    else if (value_reader().is_object(*given))
        read_rows(*given, key, table);
}

void RecordReader::read_rows(const Json& given, const std::string& key, Table& table) {
    const auto& rows = std::get<JsonObject>(given.value);
    if (rows.empty()) return;
    std::unordered_map<std::string, std::size_t> index;
    for (const std::string& name : row_names(*system_, key)) index.emplace(name, index.size());
    table.resize(index.size());
    const std::size_t periods = system_->load.size();
    for (const auto& [name, row] : rows) {
        ValueReader reader(faults_, name, prefix_ + key);
        const auto found = index.find(name);
        if (found == index.end()) {
            reader.fault("the case has no such row");
            continue;
        }
        std::vector<double>& values = table[found->second];
        values = reader.by_period(row);
        if (row.as<JsonList>() != nullptr && values.size() != periods)
            reader.fault("needs one value for each of the " + std::to_string(periods) +
                         " periods, got " + std::to_string(values.size()));
    }
}

void RecordReader::skip(std::initializer_list<const char*> names) {
    for (const std::string name : names) {
        const Json* given = take(name.c_str());
        if (given == nullptr) continue;
        std::string text;
        if (name == "format")
            value_reader().choice(*given, {"gdmocde-case/1"});
        else if (name == "kind")
            value_reader().choice(*given, {"wind", "solar", "other"});
        else if (name == "labels")
            check_labels(*given);
        else
            value_reader().read(*given, text);
    }
}

void RecordReader::check_labels(const Json& given) {
    if (!value_reader().is_object(given)) return;
    RecordReader labels(given, faults_, nullptr, "", "labels.");
    labels.skip({"cost", "emission", "water"});
    for (Fault& fault : labels.unknown_fields()) faults_.push_back(std::move(fault));
}

void RecordReader::finish(Renewable& plant) {
    for (const char* name :
         {"rated_power", "wind_speed", "weibull_shape", "weibull_scale", "beta_alpha", "beta_beta"})
        (*this)(name, Series(0.0));
    for (const char* name : {"cut_in_speed", "rated_speed", "cut_out_speed", "confidence"})
        (*this)(name, 0.0);
    if (const Json* rule = take("rule")) value_reader().choice(*rule, {"firm", "interval"});

    const auto has = [this](const char* name) { return find(name) != nullptr; };
    const bool distribution = has("weibull_shape") || has("beta_alpha");
    const bool derived_min = distribution && given_.text("rule") == "interval" && !has("p_min");
    if (has("p_max") && !derived_min) return;
    const char* cause =
        distribution || has("wind_speed")
            ? "comes from the weather, which only Python works out; write it into the case with "
              "`gdmocde convert CASE OUT.json --limits`"
            : "is missing; give it, or wind_speed, or a Weibull or Beta distribution";
    faults_.push_back({plant_, has("p_max") ? "p_min" : "p_max", 0, cause});
    if (!has("p_max")) plant.p_max = unread;
}

void RecordReader::finish(Loss& loss) {
    const Json* linear = find("B0");
    if (linear == nullptr || linear->as<JsonList>() != nullptr) return;
    const double each = loss.B0.front();
    loss.B0.assign(loss.plants.size(), each);
}

void RecordReader::finish(Schedule& schedule) {
    // An empty object stands for rows that are all missing, which the audit then names.
    schedule.output.resize(row_names(*system_, "output").size());
    schedule.discharge.resize(system_->hydro.size());
    for (std::vector<double>& row : schedule.spill) row.resize(system_->load.size());
}

} // namespace gdmocde::detail
