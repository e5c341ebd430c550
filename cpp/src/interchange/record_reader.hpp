// Reads a JSON object into one of the public structs, by its list of fields.
#pragma once

#include "interchange/values.hpp"

#include <initializer_list>

namespace gdmocde::detail {

class RecordReader {
  public:
    /// `prefix` goes before each field's name in a fault. With `system`, the object is part of one
    /// of its results: tables go by the names of their rows, and unknown fields are passed over.
    RecordReader(const Json& given, std::vector<Fault>& faults, const Case* system = nullptr,
                 std::string plant = "", std::string prefix = "")
        : given_(given), faults_(faults), system_(system), plant_(std::move(plant)),
          prefix_(std::move(prefix)) {}

    template <class Record>
    void read_into(Record& record) {
        const std::size_t first_fault = faults_.size();
        read_fields(record);
        if (system_ != nullptr) return;
        const std::vector<Fault> unknown = unknown_fields();
        if (!misspelt_.empty()) {
            // Reading a field under its likely name avoids calling that one missing as well.
            faults_.resize(first_fault);
            known_.clear();
            record = Record();
            read_fields(record);
        }
        faults_.insert(faults_.end(), unknown.begin(), unknown.end());
    }

    template <class Value>
    void operator()(const char* name, Value&& value, FieldRule rule = {}) {
        using Plain = std::decay_t<Value>;
        if (const Json* given = take(name, rule))
            read(*given, value);
        else if constexpr (std::is_same_v<Plain, double> || std::is_same_v<Plain, Series> ||
                           std::is_same_v<Plain, NumberOrList>)
            if (rule.is_required) read(Json{unread}, value);
    }
    void operator()(const char* name, std::string& text, FieldRule rule = {});
    void operator()(const char* name, Table& table, FieldRule rule = {});
    void operator()(const char* name, SparseRows table) { (*this)(name, table.rows); }
    /// Checks the fields that only Python uses, so that a result which carries them will open.
    void skip(std::initializer_list<const char*> names);

  private:
    template <class Record>
    void read_fields(Record& record) {
        fields(record, *this);
        finish(record);
    }

    [[nodiscard]] const Json* find(const std::string& name) const;
    /// Makes `name` the current field, and returns its value if it has one.
    const Json* take(const char* name, FieldRule rule = {});
    ValueReader value_reader() { return {faults_, plant_, prefix_ + known_.back()}; }
    std::vector<Fault> unknown_fields();
    void read_rows(const Json& given, const std::string& key, Table& table);
    void check_labels(const Json& given);

    // What a record needs beyond its list of fields.
    void finish(Case& /*system*/) { take("$schema"); }
    void finish(Renewable& plant);
    void finish(Loss& loss);
    void finish(Schedule& schedule);
    template <class Record>
    void finish(Record& /*record*/) {}

    template <class Value>
    static constexpr bool is_plain =
        std::is_same_v<Value, double> || std::is_same_v<Value, bool> ||
        std::is_same_v<Value, Words> || std::is_same_v<Value, std::array<double, 2>> ||
        std::is_same_v<Value, Pairs> || std::is_same_v<Value, Series> ||
        std::is_same_v<Value, NumberOrList> || std::is_same_v<Value, NumberOrSteps>;

    void read(const Json& given, std::vector<double>& list);
    void read(const Json& given, std::vector<Fuel>& fuels);
    static void read(const Json& given, StopReason& reason);
    void read(const Json& given, std::optional<Series>& series) {
        read(given, series.emplace(0.0));
    }

    template <class Value>
    void read(const Json& given, Value& value) {
        if constexpr (is_plain<Value>) {
            value_reader().read(given, value);
        } else if constexpr (std::is_integral_v<Value>) {
            value =
                static_cast<Value>(value_reader().whole(given, std::numeric_limits<Value>::max()));
        } else if constexpr (std::is_enum_v<Value>) {
            const auto allowed = choices(value);
            value =
                static_cast<Value>(value_reader().choice(given, {allowed.begin(), allowed.end()}));
        } else if constexpr (is_optional<Value>) {
            read(given, value.emplace());
        } else if constexpr (is_list<Value>) {
            std::size_t position = 0;
            for (const Json& item : value_reader().items(given, " of objects"))
                if (std::optional<RecordReader> entry = entry_reader(item, ++position))
                    entry->read_into(value.emplace_back());
        } else if (value_reader().is_object(given)) {
            RecordReader(given, faults_, system_, plant_, prefix_ + known_.back() + ".")
                .read_into(value);
        }
    }

    /// The reader for an entry of the current field's list, if that is an object.
    std::optional<RecordReader> entry_reader(const Json& entry, std::size_t position);

    const Json& given_;
    std::vector<Fault>& faults_;
    const Case* system_;
    std::string plant_, prefix_;
    std::vector<std::pair<std::string, const Json*>> misspelt_; ///< By their likely names.
    Words known_; ///< The fields so far. The last is being read.
};

} // namespace gdmocde::detail
