// The writers of gdmocde/json.hpp.
#include "gdmocde/json.hpp"
#include "input/result_fields.hpp"
#include "interchange/document.hpp"
#include "interchange/row_names.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <initializer_list>
#include <limits>
#include <map>

namespace gdmocde {
namespace detail {
namespace {

/// JSON has no infinity. A case takes numbers up to this size, and a result any.
constexpr double largest_in_a_case = 1e15;

/// Visits a record's fields, and appends each to the text.
class TextWriter {
  public:
    /// With `system`, the records belong to one of its results. Otherwise they are a case.
    TextWriter(std::string& text, const Case* system) : text_(text), system_(system) {}

    /// Appends the fields of `record` to the open object.
    template <class Record>
    void members(const Record& record) {
        // The list of fields also serves the readers; nothing here changes the record.
        auto& visited = const_cast<Record&>(record);
        if (system_ != nullptr) return fields(visited, *this);

        Record blank;
        Texts defaults;
        fields(blank, defaults);
        if constexpr (std::is_same_v<Record, Renewable>) defaults.of.erase("p_max");
        TextWriter changed(text_, nullptr);
        changed.defaults_ = std::move(defaults.of);
        fields(visited, changed);
    }

    template <class Value>
    void operator()(const char* name, const Value& value, FieldRule /*rule*/ = {}) {
        const std::size_t before_key = text_.size();
        key(name);
        const std::size_t before_value = text_.size();
        write(value);
        const auto usual = defaults_.find(name);
        if (usual != defaults_.end() &&
            usual->second == std::string_view(text_).substr(before_value))
            text_.resize(before_key);
    }

    void operator()(const char* name, const Table& table, FieldRule /*rule*/ = {}) {
        if (system_ == nullptr)
            operator()<Table>(name, table);
        else
            write_rows(table_key(name), table);
    }

    void operator()(const char* name, const SparseRows& table) { write_rows(name, table.rows); }

    /// A bound of minus infinity proves nothing.
    void operator()(const char* name, std::vector<Bound> bounds) {
        const auto empty = [](const Bound& bound) { return !std::isfinite(bound.lower_bound); };
        bounds.erase(std::remove_if(bounds.begin(), bounds.end(), empty), bounds.end());
        key(name);
        write(bounds);
    }

    static void skip(std::initializer_list<const char*> /*names*/) {}

    void key(const std::string& name) {
        if (text_.back() != '{') text_ += ',';
        write(name);
        text_ += ':';
    }

    template <class Value>
    void write(const Value& value) {
        if constexpr (std::is_enum_v<Value>) {
            write(std::string(word(value)));
        } else if constexpr (std::is_integral_v<Value>) {
            text_ += std::to_string(value);
        } else if constexpr (is_optional<Value>) {
            value ? write(*value) : void(text_ += "null");
        } else if constexpr (is_list<Value> || std::is_same_v<Value, std::array<double, 2>>) {
            text_ += '[';
            for (const auto& item : value) {
                if (text_.back() != '[') text_ += ',';
                write(item);
            }
            text_ += ']';
        } else {
            text_ += "\n{";
            members(value);
            text_ += '}';
        }
    }

  private:
    /// Collects the text of each field that a file may leave out.
    struct Texts {
        template <class Value>
        void operator()(const char* name, const Value& value, FieldRule rule = {}) {
            if (!rule.is_required) TextWriter(of[name], nullptr).write(value);
        }
        static void skip(std::initializer_list<const char*> /*names*/) {}

        std::map<std::string, std::string> of;
    };

    void write(bool flag) { text_ += flag ? "true" : "false"; }
    void write(const NumberOrSteps& start) { write(start.steps); }
    void write(const SparseRows& table) { write(table.rows); }
    void write(const NumberOrList& limit) {
        limit.list.empty() ? write(limit.number) : write(limit.list);
    }
    void write(const Series& series) {
        series.is_constant() ? write(series[0]) : write(series.values());
    }

    void write(double number) {
        const double largest =
            system_ == nullptr ? largest_in_a_case : std::numeric_limits<double>::max();
        if (!std::isfinite(number)) number = number < 0 ? -largest : largest;
        std::array<char, 32> digits{};
        char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
        text_.append(digits.data(), end);
    }

    void write(const std::string& words) {
        constexpr std::string_view hexadecimal = "0123456789abcdef";
        text_ += '"';
        for (const char letter : words) {
            const auto code = static_cast<unsigned char>(letter);
            if (code < ' ')
                text_ += {'\\', 'u', '0', '0', hexadecimal[code / 16], hexadecimal[code % 16]};
            else if (letter == '"' || letter == '\\')
                text_ += {'\\', letter};
            else
                text_ += letter;
        }
        text_ += '"';
    }

    void write_rows(const std::string& name, const Table& table) {
        const std::vector<std::string> rows = row_names(*system_, name);
        if (!table.empty() && table.size() != rows.size())
            throw InputError({{"", name, 0,
                               "has " + std::to_string(table.size()) + " rows; the case has " +
                                   std::to_string(rows.size())}});
        key(name);
        text_ += '{';
        for (std::size_t row = 0; row < table.size(); ++row) {
            if (table[row].empty()) continue;
            key(rows[row]);
            write(table[row]);
        }
        text_ += '}';
    }

    std::string& text_;
    const Case* system_;
    std::map<std::string, std::string> defaults_; ///< A field that reads the same is left out.
};

template <class Record>
std::string record_text(const Record& record, const Case& system) {
    std::string text = "{";
    TextWriter(text, &system).members(record);
    return text += "}\n";
}

std::string result_text(const Case& system, std::string_view case_text, const Result& result,
                        const Options& options) {
    std::string text = R"({"format":"gdmocde-result/1","version":")" GDMOCDE_VERSION "\"";
    TextWriter writer(text, &system);
    writer("seed", options.seed);
    writer("options", options);
    writer("case_name", std::string("case")); // A case's own `name` goes before this one.
    writer.key("case");
    text += case_text;
    writer.members(result);
    text += "}\n";
    return text;
}

} // namespace
} // namespace detail

std::string case_to_json(const Case& system) {
    std::vector<Fault> faults = validate(system);
    if (!faults.empty()) throw InputError(std::move(faults));
    std::string text = R"({"format":"gdmocde-case/1")";
    detail::TextWriter(text, nullptr).members(system);
    return text += "}\n";
}

std::string result_to_json(const Case& system, const Result& result, const Options& options) {
    return detail::result_text(system, case_to_json(system), result, options);
}

std::string result_to_json(std::string_view case_text, const Result& result,
                           const Options& options) {
    const Case system = case_from_json(case_text);
    return detail::result_text(system, detail::without_mark(case_text), result, options);
}

std::string evaluation_to_json(const Case& system, const Evaluation& evaluation) {
    return detail::record_text(evaluation, system);
}

std::string prices_to_json(const Case& system, const Prices& prices) {
    return detail::record_text(prices, system);
}

} // namespace gdmocde
