// The core's structs to Python's dicts. _core.pyi describes them.
#pragma once

#include "input/result_fields.hpp"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <algorithm>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <utility>

namespace gdmocde::bindings {

namespace py = pybind11;

/// Visits one record's fields, and puts each in a dict. It frees each table once that is copied,
/// so that a large result is never held twice.
class Writer {
  public:
    /// `periods` is the width of the tables, which one without rows cannot tell.
    template <class Value>
    static py::object convert(Value value, std::size_t periods = 0) {
        return Writer(periods).write(value);
    }

    template <class Value>
    void operator()(const char* name, Value&& value, detail::FieldRule /*rule*/ = {}) {
        put(name, write(value));
    }

    static void skip(std::initializer_list<const char*> /*names*/) {}

  private:
    explicit Writer(std::size_t periods) : periods_(periods) {}

    void put(const char* name, const py::object& value) { written_[name] = value; }

    static py::object write(std::vector<double>& list) {
        return py::array_t<double>(static_cast<py::ssize_t>(list.size()), list.data());
    }

    static py::object write(std::array<double, 2>& pair) {
        return py::make_tuple(pair[0], pair[1]);
    }

    static py::object write(Series& series) {
        std::vector<double> list = series.values();
        return series.is_constant() ? py::float_(list[0]) : write(list);
    }

    static py::object write(detail::NumberOrList& limit) {
        return limit.list.empty() ? py::float_(limit.number) : write(limit.list);
    }

    py::object write(detail::NumberOrSteps& start) const { return write_each(start.steps); }
    py::object write(detail::SparseRows& table) const { return write_each(table.rows); }

    py::object write(Table& table) const {
        const Table rows = std::move(table);
        py::array_t<double> array({rows.size(), periods_});
        double* next = array.mutable_data();
        for (const std::vector<double>& row : rows) {
            if (row.empty())
                next = std::fill_n(next, periods_, 0.0);
            else if (row.size() == periods_)
                next = std::copy(row.begin(), row.end(), next);
            else
                throw std::logic_error("a table's row has not one value a period");
        }
        return std::move(array);
    }

    template <class Value>
    py::object write(Value& value) const {
        if constexpr (std::is_enum_v<Value>) {
            return py::str(detail::word(value));
        } else if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>) {
            return py::cast(value);
        } else if constexpr (detail::is_optional<Value>) {
            return value ? write(*value) : py::none();
        } else if constexpr (detail::is_list<Value>) {
            return write_each(value);
        } else {
            Writer record(periods_);
            detail::fields(value, record);
            return std::move(record.written_);
        }
    }

    template <class Item>
    py::object write_each(std::vector<Item>& list) const {
        std::vector<Item> items = std::move(list);
        py::list written;
        for (Item& item : items) written.append(write(item));
        return std::move(written);
    }

    std::size_t periods_;
    py::dict written_;
};

} // namespace gdmocde::bindings
