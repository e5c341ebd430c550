#include "milp/part.hpp"

#include <algorithm>

namespace gdmocde::detail::milp {

std::vector<double> Part::gather(const std::vector<double>& all, const std::vector<int>& origins) {
    std::vector<double> own;
    own.reserve(origins.size());
    for (const int origin : origins) own.push_back(origin < length(all) ? all[origin] : 0);
    return own;
}

PartCutter::PartCutter(const Model& model)
    : model_(model), rows_(length(model.rows)),
      by_column_(model.matrix.transposed(length(model.columns))) {
    Matrix periods;
    int count = 1;
    for (const Variable& column : model.columns) {
        periods.entries.push_back({column.period - shared, 0});
        periods.close();
        count = std::max(count, column.period - shared + 1);
    }
    by_period_ = periods.transposed(count);
}

Part PartCutter::cut(Window window, const std::vector<double>& x,
                     const std::function<std::optional<Interval>(int)>& bounds_of) const {
    Part part;
    std::vector<int> places(model_.columns.size(), -1);
    std::vector<bool> is_entered(rows_);
    each_column(window, [&](int j) {
        const std::optional<Interval> bounds = bounds_of(j);
        if (!bounds || (bounds->width() == 0 && bounds->low == x[j])) return;
        places[j] = length(part.columns);
        part.columns.push_back(j);
        part.model.columns.emplace_back(model_.columns[j]).bounds = *bounds;
        if (j >= by_column_.size()) return;
        for (const Entry& entry : by_column_[j]) {
            if (!is_entered[entry.index]) part.rows.push_back(entry.index);
            is_entered[entry.index] = true;
        }
    });
    std::sort(part.rows.begin(), part.rows.end());
    for (int k = rows_; k < length(model_.rows); ++k)
        if (const int period = model_.rows[k].period; period == shared || window.holds(period))
            part.rows.push_back(k);

    Matrix& matrix = part.model.matrix;
    for (const int k : part.rows) {
        double held = 0;
        for (const auto& [column, value] : model_.matrix[k]) {
            if (places[column] >= 0)
                matrix.entries.push_back({places[column], value});
            else
                held += value * x[column];
        }
        const bool is_empty = length(matrix.entries) == matrix.starts.back();
        matrix.close();
        Interval& sides = part.model.rows.emplace_back(model_.rows[k]).bounds;
        sides = is_empty ? Interval{0, 0} : Interval{sides.low - held, sides.high - held};
    }
    return part;
}

} // namespace gdmocde::detail::milp
