#include "milp/basis_factor.hpp"

#include <cassert>
#include <cmath>
#include <utility>

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace gdmocde::detail::milp {
namespace {

/// Entries this small are rounding: the matrix is scaled to 1.
constexpr double negligible_entry = 1e-14;
constexpr double least_factor_pivot = 1e-10;
/// A pivot may be this share of its column's largest entry, if that keeps the factors sparse.
constexpr double pivot_threshold = 0.05;
/// Rounding grows with each update, but one that is spread over a large basis adds less to a row.
constexpr int least_update_limit = 1000, rows_per_update = 16;
/// Marks are skipped in groups of this many words.
constexpr int group_words = 8;
/// A factorisation, with the values that are computed anew, costs about this many passes over it.
constexpr int factorisation_passes = 40;
/// An update's entry stands for this many, with those that it has added to the factors.
constexpr int update_work = 8;

template <bool Lowest>
int end_bit(std::uint64_t word) {
#ifdef _MSC_VER
    unsigned long bit = 0;
    Lowest ? _BitScanForward64(&bit, word) : _BitScanReverse64(&bit, word);
    return static_cast<int>(bit);
#else
    return Lowest ? __builtin_ctzll(word) : 63 - __builtin_clzll(word);
#endif
}

} // namespace

void BasisFactor::Lists::reset(int count) {
    spans_.assign(count, {});
    entries_.clear();
}

void BasisFactor::Lists::insert(int k, Entry entry) {
    Slot& span = spans_[k];
    if (span.size == span.room) {
        const int start = length(entries_);
        span.room = 2 * span.size + 4;
        entries_.resize(start + span.room);
        std::copy_n(entries_.begin() + span.start, span.size, entries_.begin() + start);
        span.start = start;
    }
    entries_[span.start + span.size++] = entry;
}

void BasisFactor::Lists::erase(int k, int index) {
    Slot& span = spans_[k];
    Entry* entry = &entries_[span.start];
    assert(std::any_of(entry, entry + span.size, [&](const Entry& e) { return e.index == index; }));
    while (entry->index != index) ++entry;
    *entry = entries_[span.start + --span.size];
}

void BasisFactor::Lists::transpose(const Lists& other) {
    spans_.assign(other.spans_.size(), {});
    for (const Entry& entry : other.entries_) ++spans_[entry.index].room;
    int start = 0;
    for (Slot& span : spans_) {
        span.start = start;
        start += span.room;
    }
    entries_.resize(start);
    for (int k = 0; k < length(spans_); ++k)
        for (const Entry& entry : other[k]) {
            Slot& span = spans_[entry.index];
            entries_[span.start + span.size++] = {k, entry.value};
        }
}

void BasisFactor::pivot_on(int row, int variable, Entries column, double pivot) {
    lower_.open(row);
    upper_.open(row);
    for (const Entry& entry : column) {
        if (entry.index == row) continue;
        if (owners_[entry.index] >= 0)
            upper_.append(row, entry);
        else
            lower_.append(row, {entry.index, entry.value / pivot});
    }
    owners_[row] = variable;
    inverse_pivots_[row] = 1 / pivot;
    lower_order_.places[row] = length(lower_order_.rows);
    lower_order_.rows.push_back(row);
}

void BasisFactor::take_singletons(const Matrix& columns, std::vector<int>& waiting) {
    const int rows = length(owners_);
    Matrix open;
    for (const int variable : waiting) {
        for (const Entry& entry : columns[variable])
            if (owners_[entry.index] < 0) open.entries.push_back(entry);
        open.close();
    }
    const Matrix by_row = open.transposed(rows);
    std::vector<int> counts(waiting.size()), queue;
    const auto take = [&](int row, int k, double pivot) {
        pivot_on(row, waiting[k], columns[waiting[k]], pivot);
        counts[k] = -1;
    };

    for (int k = 0; k < length(waiting); ++k) {
        counts[k] = length(open[k]);
        if (counts[k] == 1) queue.push_back(k);
    }
    for (int next = 0; next < length(queue); ++next) {
        const int k = queue[next];
        for (const Entry& entry : open[k]) {
            if (owners_[entry.index] >= 0 || std::abs(entry.value) < least_factor_pivot) continue;
            take(entry.index, k, entry.value);
            for (const Entry& other : by_row[entry.index])
                if (--counts[other.index] == 1) queue.push_back(other.index);
        }
    }

    queue.clear();
    for (int row = 0; row < rows; ++row) {
        row_counts_[row] = owners_[row] < 0 ? length(by_row[row]) : 0;
        if (row_counts_[row] == 1) queue.push_back(row);
    }
    for (int next = 0; next < length(queue); ++next) {
        const int row = queue[next];
        for (const Entry& entry : by_row[row]) {
            if (counts[entry.index] < 0 || std::abs(entry.value) < least_factor_pivot) continue;
            take(row, entry.index, entry.value);
            for (const Entry& other : open[entry.index])
                if (--row_counts_[other.index] == 1) queue.push_back(other.index);
        }
    }

    std::vector<std::pair<int, int>> kernel;
    for (int k = 0; k < length(waiting); ++k)
        if (counts[k] >= 0) kernel.emplace_back(counts[k], waiting[k]);
    std::sort(kernel.begin(), kernel.end());
    waiting.clear();
    for (const auto& [count, variable] : kernel) waiting.push_back(variable);
}

void BasisFactor::eliminate(Entries column, int variable) {
    const auto reach = [&](int row, double value) {
        work_.add(row, value);
        if (owners_[row] >= 0 && lower_order_.places[row] >= first_kernel_place_)
            mark(lower_order_.places[row]);
    };
    for (const Entry& entry : column) {
        reach(entry.index, entry.value);
        --row_counts_[entry.index];
    }
    for (int word = first_kernel_place_ >> 6; word <= length(lower_order_.rows) >> 6; ++word) {
        while (marks_[word] != 0) {
            const int row = lower_order_.rows[64 * word + end_bit<true>(marks_[word])];
            marks_[word] &= marks_[word] - 1;
            const double value = work_.values[row];
            for (const Entry& entry : lower_[row]) reach(entry.index, -entry.value * value);
        }
    }
    reduced_.clear();
    double largest = 0;
    for (const int row : work_.places) {
        const double value = work_.values[row];
        work_.values[row] = 0;
        if (std::abs(value) <= negligible_entry) continue;
        reduced_.push_back({row, value});
        if (owners_[row] < 0) largest = std::max(largest, std::abs(value));
    }
    work_.places.clear();
    if (largest < least_factor_pivot) return;
    const Entry* best = nullptr;
    for (const Entry& entry : reduced_) {
        if (owners_[entry.index] >= 0 || std::abs(entry.value) < pivot_threshold * largest)
            continue;
        if (best == nullptr || row_counts_[entry.index] < row_counts_[best->index]) best = &entry;
    }
    if (best != nullptr) pivot_on(best->index, variable, reduced_, best->value);
}

void BasisFactor::factorise(const Matrix& columns, int rows, std::vector<int>& basic) {
    const int first_own = columns.size() - rows;
    lower_.reset(rows);
    upper_.reset(rows);
    lower_order_.rows.clear();
    lower_order_.places.resize(rows);
    inverse_pivots_.resize(rows);
    owners_.assign(rows, -1);
    row_counts_.resize(rows);
    reached_.resize(rows);
    work_.values.resize(rows);
    most_updates_ = std::max(least_update_limit, rows / rows_per_update);
    marks_.resize((rows + most_updates_) / 64 + 2 * group_words);
    eta_sums_.resize(most_updates_ + 1);
    eta_uses_.reset(rows);
    const auto take_own = [&](int row) { pivot_on(row, first_own + row, {}, -1); };

    std::vector<int> waiting;
    for (const int variable : basic) {
        if (variable >= first_own)
            take_own(variable - first_own);
        else
            waiting.push_back(variable);
    }
    take_singletons(columns, waiting);
    first_kernel_place_ = length(lower_order_.rows);
    for (const int variable : waiting) eliminate(columns[variable], variable);
    for (int row = 0; row < rows; ++row)
        if (owners_[row] < 0) take_own(row);

    basic = owners_;
    upper_order_ = lower_order_;
    lower_rows_.transpose(lower_);
    upper_rows_.transpose(upper_);
    etas_.starts.resize(1);
    etas_.entries.clear();
    eta_rows_.clear();
    fresh_size_ = rows + lower_.stored() + upper_.stored();
    eta_work_ = 0;
}

// The marks serve as a queue: `visit` may mark places that lie further on.
template <bool Forward, class Visit>
void BasisFactor::drain(int places, const Visit& visit) {
    std::uint64_t* marks = marks_.data();
    const int groups = places / (64 * group_words) + 1;
    for (int g = 0; g < groups; ++g) {
        const int first = group_words * (Forward ? g : groups - 1 - g);
        std::uint64_t any = 0;
        for (int k = 0; k < group_words; ++k) any |= marks[first + k];
        for (int k = 0; any != 0 && k < group_words; ++k) {
            const int word = first + (Forward ? k : group_words - 1 - k);
            while (marks[word] != 0) {
                const int bit = end_bit<Forward>(marks[word]);
                marks[word] ^= std::uint64_t{1} << bit;
                visit(64 * word + bit);
            }
        }
    }
}

template <bool Forward, bool Divide>
void BasisFactor::sweep(const Lists& lists, const Order& order, SparseVector& x) {
    const int *places = order.places.data(), *rows = order.rows.data();
    double* values = x.values.data();
    for (const int row : x.places) mark(places[row]);
    int* const first = reached_.data();
    int* next = first;
    drain<Forward>(length(order.rows), [&](int place) {
        const int row = rows[place];
        double value = values[row];
        if (std::abs(value) <= negligible_entry) {
            values[row] = 0;
            return;
        }
        if constexpr (Divide) {
            value *= inverse_pivots_[row];
            values[row] = value;
        }
        *next++ = row;
        for (const Entry& entry : lists[row]) {
            values[entry.index] -= entry.value * value;
            mark(places[entry.index]);
        }
    });
    x.places.assign(first, next);
}

// Each update takes a sum of x's entries from one of them. The sums are gathered from the entries
// that are not zero, so updates elsewhere in the basis cost nothing.
void BasisFactor::apply_updates(SparseVector& x) {
    const auto spread = [&](int row, double value, int first) {
        const Entries uses = eta_uses_[row];
        eta_work_ += update_work * length(uses);
        for (const Entry* use = uses.end(); use != uses.begin() && use[-1].index >= first; --use) {
            eta_sums_[use[-1].index] += use[-1].value * value;
            mark(use[-1].index);
        }
    };
    for (const int row : x.places) spread(row, x.values[row], 0);
    drain<true>(updates(), [&](int k) {
        const double change = -std::exchange(eta_sums_[k], 0);
        if (std::abs(change) <= negligible_entry) return;
        x.add(eta_rows_[k], change);
        spread(eta_rows_[k], change, k + 1);
    });
}

void BasisFactor::solve(SparseVector& x, bool entering) {
    sweep<true, false>(lower_, lower_order_, x);
    apply_updates(x);
    if (entering) {
        // A place can be listed twice, so each value is taken out as it is copied.
        spike_.clear();
        for (const int row : x.places) {
            if (std::abs(x.values[row]) > negligible_entry) spike_.push_back({row, x.values[row]});
            x.values[row] = 0;
        }
        for (const Entry& entry : spike_) x.values[entry.index] = entry.value;
    }
    sweep<false, true>(upper_, upper_order_, x);
}

void BasisFactor::finish_transposed(SparseVector& y) {
    for (int k = updates() - 1; k >= 0; --k) {
        const double value = y.values[eta_rows_[k]];
        if (value == 0) continue;
        for (const Entry& entry : etas_[k]) y.add(entry.index, -entry.value * value);
    }
    sweep<false, false>(lower_rows_, lower_order_, y);
}

void BasisFactor::solve_transposed(SparseVector& y) {
    sweep<true, true>(upper_rows_, upper_order_, y);
    finish_transposed(y);
}

void BasisFactor::solve_row(int row, SparseVector& y) {
    y.clear();
    y.add(row, 1);
    sweep<true, true>(upper_rows_, upper_order_, y);
    leaving_.clear();
    const double scale = -1 / inverse_pivots_[row];
    for (const int other : y.places)
        if (other != row) leaving_.push_back({other, scale * y.values[other]});
    finish_transposed(y);
}

void BasisFactor::update(int row, double pivot) {
    assert(pivot != 0 && updates() < most_updates_);
    for (const Entry& entry : upper_[row]) upper_rows_.erase(entry.index, row);
    for (const Entry& entry : upper_rows_[row]) upper_.erase(entry.index, row);
    upper_rows_.open(row);
    upper_.open(row);
    for (const Entry& entry : spike_) {
        if (entry.index == row) continue;
        upper_.append(row, entry);
        upper_rows_.insert(entry.index, {row, entry.value});
    }
    inverse_pivots_[row] /= pivot;
    upper_order_.places[row] = length(upper_order_.rows);
    upper_order_.rows.push_back(row);
    etas_.entries.insert(etas_.entries.end(), leaving_.begin(), leaving_.end());
    etas_.close();
    for (const Entry& entry : leaving_) eta_uses_.insert(entry.index, {updates(), entry.value});
    eta_rows_.push_back(row);
}

bool BasisFactor::is_stale() const {
    return updates() >= most_updates_ || eta_work_ > factorisation_passes * fresh_size_;
}

} // namespace gdmocde::detail::milp
