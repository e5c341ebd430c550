#include "evolution/variation.hpp"

#include <Eigen/Core>

#include <cmath>
#include <cstring>

namespace gdmocde::detail {
namespace {

using Block = Eigen::Array<double, block_size, 1>;

void add_secant(const Grid& a, const Grid& b, double step, Grid& trial) {
    constexpr double least_difference = 1e-9;
    double squares = 0;
    for (std::size_t cell = 0; cell < a.size(); ++cell)
        if (const double d = a[cell] - b[cell]; std::abs(d) > least_difference)
            squares += 1 / (d * d);
    const double length = std::sqrt(squares);
    for (std::size_t cell = 0; cell < a.size(); ++cell)
        if (const double d = a[cell] - b[cell]; std::abs(d) > least_difference)
            trial[cell] -= step / (d * length);
}

double sign(double value) { return value == 0 ? 0 : std::copysign(1.0, value); }

} // namespace

void initial_priority(const Problem& problem, double priority, Random& random, Grid& trial) {
    for (std::size_t t = 0; t < problem.periods; ++t) {
        for (std::size_t column = 0; column < problem.spill(0); ++column) {
            const bool renewable =
                column >= problem.thermals + problem.hydros && column < problem.plants;
            const Interval limits = problem.limits(problem.at(t, column));
            trial[problem.at(t, column)] =
                limits.low + (renewable ? priority : random.uniform()) * limits.width();
        }
    }
}

void secant_mutation(const Grid& base, const Donors& donors, double eta, Random& random,
                     Grid& trial) {
    const double lambda = random.uniform();
    const auto& [a, b, c, d] = donors;
    trial = base;
    add_secant(a->x, b->x, eta * lambda * sign(a->cost - b->cost), trial);
    add_secant(c->x, d->x, eta * (1 - lambda) * sign(c->emission - d->emission), trial);
}

void differential_mutation(const Grid& base, const Donors& donors, double weight, Grid& trial) {
    for (std::size_t cell = 0; cell < base.size(); cell += block_size) {
        const auto of = [&](std::size_t k) { return Block::Map(&donors[k]->x[cell]); };
        Block::Map(&trial[cell]) =
            Block::Map(&base[cell]) + weight * ((of(0) - of(1)) + (of(2) - of(3)));
    }
}

const Draw* Variation::draw(Random& random) {
    static_assert(block_size * sizeof(Draw) == sizeof(std::uint64_t));
    Random stream(random.bits()); // A local one stays in a register.
    Draw* next = draws_.data();
    for (const Draw* end = next + draws_.size(); next < end; next += block_size) {
        const std::uint64_t bits = stream.bits();
        std::memcpy(next, &bits, sizeof bits);
    }
    return draws_.data();
}

void Variation::gradient_mutation(const Grid& base, const Descent& descent, double eta,
                                  double lambda, Random& random, Grid& trial) {
    kernels_.slide(base.size(), base.data(), gradient.range().data(), descent.of[0].data(),
                   descent.of[1].data(), eta * lambda, eta * (1 - lambda), draw(random),
                   trial.data());
}

void Variation::random_step(const Grid& base, double scale, Random& random, Grid& trial) {
    kernels_.jitter(base.size(), base.data(), gradient.range().data(), scale, draw(random),
                    trial.data());
}

void Variation::crossover(const Grid& target, double rate, Random& random, Grid& trial) {
    const std::size_t forced = random.below(trial.size());
    const double kept = trial[forced];
    kernels_.cross(target.size(), target.data(), rate, draw(random), trial.data());
    trial[forced] = kept;
}

} // namespace gdmocde::detail
