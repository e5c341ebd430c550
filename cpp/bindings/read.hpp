// Python's dicts to the core's structs. _core.pyi describes them.
#pragma once

#include "input/result_fields.hpp"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <initializer_list>
#include <limits>
#include <string>
#include <utility>

namespace gdmocde::bindings {

namespace py = pybind11;

template <class Record>
Record read_record(const py::handle& source);

/// Visits one record's fields, and takes each from a mapping. None counts as missing.
class Reader {
  public:
    explicit Reader(const py::handle& source) {
        if (!py::hasattr(source, "keys")) throw py::type_error("a record must be a mapping");
        left_.attr("update")(source);
    }

    template <class Value>
    void operator()(const char* name, Value&& value, detail::FieldRule /*rule*/ = {}) {
        const py::object given = take(name);
        try {
            if (!given.is_none()) read(given, value);
        } catch (const py::cast_error&) {
            throw py::type_error(std::string(name) + " has the wrong type, or is out of range");
        }
    }

    void skip(std::initializer_list<const char*> names) {
        for (const char* name : names) take(name);
    }

    void refuse_the_rest() const {
        std::vector<Fault> faults;
        for (const auto& item : left_)
            faults.push_back({"", py::str(item.first), 0, "is not a known field"});
        if (!faults.empty()) throw InputError(std::move(faults));
    }

  private:
    using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;

    py::object take(const char* name) {
        field_ = name;
        // A record gives few of its fields, so they are searched sooner than a key is made.
        PyObject *key = nullptr, *value = nullptr;
        for (Py_ssize_t place = 0; PyDict_Next(left_.ptr(), &place, &key, &value) != 0;) {
            if (!PyUnicode_Check(key) || PyUnicode_CompareWithASCIIString(key, name) != 0) continue;
            auto given = py::reinterpret_borrow<py::object>(value);
            PyDict_DelItem(left_.ptr(), key);
            return given;
        }
        return py::none();
    }

    static Numbers numbers(const py::handle& given) {
        Numbers array = Numbers::ensure(given);
        if (!array) throw py::cast_error();
        return array;
    }

    static void read(const py::handle& given, std::vector<double>& list) {
        const Numbers array = numbers(given);
        if (array.ndim() != 1) throw py::cast_error();
        list.assign(array.data(), array.data() + array.size());
    }

    static void read(const py::handle& given, std::array<double, 2>& pair) {
        std::vector<double> list;
        read(given, list);
        if (list.size() != 2) throw py::cast_error();
        pair = {list[0], list[1]};
    }

    static void read(const py::handle& given, Series& series) {
        const Numbers array = numbers(given);
        if (array.ndim() == 0) {
            series = *array.data();
        } else {
            std::vector<double> list;
            read(array, list);
            series = std::move(list);
        }
    }

    static void read(const py::handle& given, std::optional<Series>& series) {
        read(given, series.emplace(0.0));
    }

    static void read(const py::handle& given, detail::NumberOrList& limit) {
        Series series = 0.0;
        read(given, series);
        if (series.is_constant())
            limit.number = series[0];
        else if (series.values().empty()) // To the core that would mean "use the number".
            limit.number = std::numeric_limits<double>::quiet_NaN();
        else
            limit.list = series.values();
    }

    void read(const py::handle& given, detail::NumberOrSteps& start) const {
        const Numbers array = numbers(given);
        if (array.ndim() == 0)
            start.steps = {{0, *array.data()}};
        else
            read(array, start.steps);
    }

    void read(const py::handle& given, detail::SparseRows& table) const { read(given, table.rows); }

    template <class Value>
    void read(const py::handle& given, Value& value) const {
        if constexpr (std::is_enum_v<Value>) {
            py::list allowed;
            for (const char* choice : detail::choices(value)) allowed.append(choice);
            value = static_cast<Value>(position(given, allowed));
        } else if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>) {
            value = given.cast<Value>();
        } else if constexpr (detail::is_optional<Value>) {
            read(given, value.emplace());
        } else if constexpr (detail::is_list<Value>) {
            if (py::isinstance<py::str>(given)) throw py::cast_error();
            for (const py::handle item : given) read(item, value.emplace_back());
        } else {
            value = read_record<Value>(given);
        }
    }

    [[nodiscard]] int position(const py::handle& given, const py::list& allowed) const {
        if (!py::isinstance<py::str>(given)) throw py::cast_error();
        if (allowed.contains(given)) return allowed.attr("index")(given).cast<int>();
        const std::string cause = py::str("must be one of {}, got {!r}").format(allowed, given);
        throw InputError({{"", field_, 0, cause}});
    }

    py::dict left_;
    const char* field_ = "";
};

template <class Record>
Record read_record(const py::handle& source) {
    Record record;
    Reader reader(source);
    detail::fields(record, reader);
    reader.refuse_the_rest();
    return record;
}

} // namespace gdmocde::bindings
