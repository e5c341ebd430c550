// What fields.hpp is to the input, for the structs that the solver returns.
#pragma once

#include "input/fields.hpp"

namespace gdmocde::detail {

template <class Visit>
void fields(Schedule& schedule, Visit& visit) {
    visit("cost", schedule.cost);
    visit("emission", schedule.emission);
    visit("weights", schedule.weights);
    visit("gap", schedule.gap);
    visit("absolute_gap", schedule.absolute_gap);
    visit("output", schedule.output, required());
    visit("discharge", schedule.discharge);
    visit("spill", schedule.spill);
    visit("storage", schedule.storage);
    visit("loss", schedule.loss);
    visit("online", SparseRows{schedule.online});
    visit("flow", schedule.flow);
    visit("energy", schedule.energy);
}

template <class Visit>
void fields(Margin& margin, Visit& visit) {
    visit("constraint", margin.constraint);
    visit("plant", margin.plant);
    visit("period", margin.period);
    visit("margin", margin.margin);
    visit("unit", margin.unit);
}

template <class Visit>
void fields(Evaluation& evaluation, Visit& visit) {
    visit("schedule", evaluation.schedule);
    visit("reserve", evaluation.reserve);
    visit("violations", evaluation.violations);
    visit("margins", evaluation.margins);
    visit("cost", evaluation.cost);
    visit("emission", evaluation.emission);
    visit("start_cost", evaluation.start_cost);
}

template <class Visit>
void fields(Prices& prices, Visit& visit) {
    visit("energy", prices.energy);
    visit("water", prices.water);
    visit("bus", prices.bus);
    visit("congestion_rent", prices.congestion_rent);
    visit("reserve", prices.reserve);
}

template <class Visit>
void fields(Bound& bound, Visit& visit) {
    visit("weights", bound.weights);
    visit("lower_bound", bound.lower_bound);
}

template <class Visit>
void fields(Reason& reason, Visit& visit) {
    visit("kind", reason.kind);
    visit("period", reason.period);
    visit("plants", reason.plants);
    visit("shortfall", reason.shortfall);
    visit("message", reason.message);
}

template <class Visit>
void fields(Result& result, Visit& visit) {
    visit("status", result.status, required());
    visit("stop_reason", result.stop_reason);
    visit("seconds", result.seconds);
    visit("evaluations", result.evaluations);
    visit("generations", result.generations);
    visit("threads", result.threads);
    visit("simd", result.simd);
    visit("compromise", result.compromise);
    visit("bounds", result.bounds);
    visit("notes", result.notes);
    visit("reasons", result.reasons);
    visit("closest", result.closest);
    visit("schedules", result.schedules, required());
}

template <class Visit>
void fields(Progress& progress, Visit& visit) {
    visit("generation", progress.generation);
    visit("evaluations", progress.evaluations);
    visit("seconds", progress.seconds);
    visit("fraction", progress.fraction);
    visit("points", progress.points);
    visit("min_cost", progress.min_cost);
    visit("min_emission", progress.min_emission);
}

template <class Visit>
void fields(Fault& fault, Visit& visit) {
    visit("plant", fault.plant);
    visit("field", fault.field);
    visit("period", fault.period);
    visit("cause", fault.cause);
}

} // namespace gdmocde::detail
