// Built three times: as plain scalar code, for the platform's baseline vectors (SSE2 or NEON), and
// with AVX2 and FMA.
#include "simd/kernels.hpp"

#include "simd/vector.hpp"

namespace gdmocde::detail {
namespace {

/// One vector of units through all periods. Apart, the two loops are short enough for the
/// processor to overlap several periods.
void curves_of(const CurveTable& table, std::size_t first, const double* x, double* cost,
               double* emission) {
    const CurveBlock& c = table.block[first / block_size];
    const auto of = [k = first % block_size](const double* field) { return load(field + k); };
    const auto each_period = [&](const auto& terms, double* values, const auto& extra) {
        const Vector constant = of(terms[0]), linear = of(terms[1]), quadratic = of(terms[2]);
        const double* online = table.online;
        for (std::size_t cell = first, width = table.width, end = table.periods * width; cell < end;
             cell += width) {
            const Vector p = load(x + cell);
            store(values + cell,
                  load(online + cell) * (constant + p * (linear + p * quadratic) + extra(p)));
        }
    };
    const auto nothing = [](Vector /*p*/) { return Vector{}; };
    const Vector valve = of(c.valve), frequency = of(c.frequency), origin = of(c.origin);
    const Vector growth = of(c.growth), rate = of(c.rate);
    if (c.has_valve)
        each_period(c.cost, cost,
                    [&](Vector p) { return valve * abs_sin(frequency * (p - origin)); });
    else
        each_period(c.cost, cost, nothing);
    if (c.has_growth)
        each_period(c.emission, emission, [&](Vector p) { return growth * exponential(rate * p); });
    else
        each_period(c.emission, emission, nothing);
}

void curves(const CurveTable& table, const double* x, double* cost, double* emission) {
    for (std::size_t first = 0; first < table.blocks * block_size; first += step)
        curves_of(table, first, x, cost, emission);
}

double delivered(const LossTable& table, const double* output, double* marginal) {
    Vector sum{};
    for (std::size_t i = 0; i < table.blocks * block_size; i += step) {
        const double* values = table.values + i % block_size;
        const auto term = [&](std::size_t k) {
            return load(values + k * block_size) * output[table.columns[k]];
        };
        Vector even{}, odd{};
        for (std::size_t k = table.starts[i / block_size]; k < table.starts[i / block_size + 1];
             k += 2) {
            even += term(k);
            odd += term(k + 1);
        }
        const Vector linear = load(table.linear + i), quadratic = even + odd;
        store(marginal + i, linear + 2 * quadratic);
        sum += (1 - linear - quadratic) * load(output + i);
    }
    return total(sum) - table.constant;
}

void window(std::size_t count, const double* before, const double* rise, const double* fall,
            const double* low, const double* high, double* window_low, double* window_high) {
    for (std::size_t i = 0; i < count; i += step) {
        store(window_low + i, larger(load(low + i), load(before + i) - load(fall + i)));
        store(window_high + i, smaller(load(high + i), load(before + i) + load(rise + i)));
    }
}

void shift(std::size_t count, double amount, const double* low, const double* high, double* x) {
    for (std::size_t i = 0; i < count; i += step)
        store(x + i, smaller(larger(load(x + i) + amount, load(low + i)), load(high + i)));
}

double descend(std::size_t units, std::size_t count, const double* x, const double* low,
               const double* high, double* slope) {
    Vector sum{}, free_sum{}, free{};
    for (std::size_t i = 0; i < units; i += step) {
        static constexpr double order[block_size] = {0, 1, 2, 3}; // NOLINT(*-avoid-c-arrays)
        const Vector p = load(x + i), room = smaller(p - load(low + i), load(high + i) - p);
        const Vector is_unit =
            load(order) < all(static_cast<double>(static_cast<int>(units - i))) ? all(1) : all(0);
        const Vector inside = room > all(0) ? is_unit : all(0);
        sum += load(slope + i);
        free_sum += inside * load(slope + i);
        free += inside;
    }
    const double mean = total(free) > 0 ? total(free_sum) / total(free)
                                        : total(sum) / static_cast<double>(units > 0 ? units : 1);
    for (std::size_t i = 0; i < count; i += step) {
        const Vector p = load(x + i), pull = mean - load(slope + i);
        const Vector room = pull > all(0) ? load(high + i) - p : p - load(low + i);
        store(slope + i, room > all(0) ? pull : all(0));
    }
    return mean;
}

// The compiler vectorises these three by itself.

constexpr double per_draw = 0x1p-16;

void slide(std::size_t count, const double* base, const double* range, const double* first,
           const double* second, double first_step, double second_step, const Draw* draws,
           double* trial) {
    for (std::size_t i = 0; i < count; ++i)
        trial[i] =
            base[i] + range[i] * draws[i] *
                          (first_step * per_draw * first[i] + second_step * per_draw * second[i]);
}

void jitter(std::size_t count, const double* base, const double* range, double scale,
            const Draw* draws, double* trial) {
    for (std::size_t i = 0; i < count; ++i)
        trial[i] = base[i] + range[i] * (2 * scale * per_draw) * (draws[i] - 32767.5);
}

void cross(std::size_t count, const double* target, double rate, const Draw* draws, double* trial) {
    for (std::size_t i = 0; i < count; ++i) {
        const double kept = target[i], mutated = trial[i];
        trial[i] = draws[i] < rate / per_draw ? mutated : kept;
    }
}

} // namespace

#if defined(GDMOCDE_KERNELS_AVX2)
const Kernels avx2_kernels{"avx2", curves, delivered, window, shift, descend, slide, jitter, cross};
#elif defined(GDMOCDE_KERNELS_BASELINE)
const Kernels baseline_kernels{"baseline", curves, delivered, window, shift,
                               descend,    slide,  jitter,    cross};
#else
const Kernels scalar_kernels{"scalar", curves, delivered, window, shift,
                             descend,  slide,  jitter,    cross};
#endif

} // namespace gdmocde::detail
