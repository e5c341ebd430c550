#include "read.hpp"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <string>
#include <utility>

namespace py = pybind11;

namespace gdmocde::bindings {
namespace {

// Each `fields` names the members of one struct, for reading and for listing defaults.

template <class Visit>
void fields(Thermal& unit, Visit& visit) {
    visit("name", unit.name)("p_min", unit.p_min)("p_max", unit.p_max);
    visit("cost_constant", unit.cost_constant)("cost_linear", unit.cost_linear);
    visit("cost_quadratic", unit.cost_quadratic)("cost_points", unit.cost_points);
    visit("valve_amplitude", unit.valve_amplitude)("valve_frequency", unit.valve_frequency);
    visit("emission_constant", unit.emission_constant)("emission_linear", unit.emission_linear);
    visit("emission_quadratic", unit.emission_quadratic)("emission_points", unit.emission_points);
    visit("emission_exp_amplitude", unit.emission_exp_amplitude);
    visit("emission_exp_rate", unit.emission_exp_rate)("prohibited_zones", unit.prohibited_zones);
    visit("ramp_up", unit.ramp_up)("ramp_down", unit.ramp_down);
    visit("initial_output", unit.initial_output)("online", unit.online)("available",
                                                                        unit.available);
}

template <class Visit>
void fields(Hydro& plant, Visit& visit) {
    visit("name", plant.name)("p_min", plant.p_min)("p_max", plant.p_max)("inflow", plant.inflow);
    visit("discharge_min", plant.discharge_min)("discharge_max", plant.discharge_max);
    visit("storage_min", plant.storage_min)("storage_max", plant.storage_max);
    visit("storage_initial", plant.storage_initial)("storage_final", plant.storage_final);
    visit("storage_final_min", plant.storage_final_min)("spill_max", plant.spill_max);
    visit("power_vv", plant.power_vv)("power_qq", plant.power_qq)("power_vq", plant.power_vq);
    visit("power_v", plant.power_v)("power_q", plant.power_q)("power_constant",
                                                              plant.power_constant);
    visit("downstream", plant.downstream)("delay_hours", plant.delay_hours);
    visit("prior_release", plant.prior_release)("prohibited_discharge", plant.prohibited_discharge);
}

template <class Visit>
void fields(Renewable& plant, Visit& visit) {
    visit("name", plant.name)("p_min", plant.p_min)("p_max", plant.p_max);
    visit("ramp_up", plant.ramp_up)("ramp_down", plant.ramp_down);
    visit("initial_output", plant.initial_output).skip({"kind"});
}

template <class Visit>
void fields(Loss& loss, Visit& visit) {
    visit("plants", loss.plants)("B", loss.B)("B0", loss.B0)("B00", loss.B00);
}

template <class Visit>
void fields(Case& system, Visit& visit) {
    visit("load", system.load)("step_hours", system.step_hours)("hydro_head", system.hydro_head);
    visit("thermal", system.thermal)("hydro", system.hydro)("renewable", system.renewable);
    visit("loss", system.loss)("reserve", system.reserve)("reserve_minutes",
                                                          system.reserve_minutes);
    visit("emission_cap", system.emission_cap).skip({"format", "name", "source", "labels"});
}

template <class Visit>
void fields(Schedule& schedule, Visit& visit) {
    visit("output", schedule.output)("discharge", schedule.discharge)("spill", schedule.spill);
    visit("weights", schedule.weights).skip({"cost", "emission", "storage", "loss"});
}

template <class Visit>
void fields(Options& options, Visit& visit) {
    visit("method", options.method)("seed", options.seed)("threads", options.threads);
    visit("points", options.points)("population", options.population);
    visit("generations", options.generations)("time_limit", options.time_limit);
    visit("mutation", options.mutation)("eta0", options.eta0)("eta_power", options.eta_power);
    visit("differential_weight", options.differential_weight);
    visit("crossover_rate", options.crossover_rate)("priority", options.priority);
    visit("lrs_scale", options.lrs_scale)("lrs_shrink", options.lrs_shrink);
    visit("lrs_steps", options.lrs_steps)("lrs_points", options.lrs_points);
    visit("coarse_steps", options.coarse_steps)("fine_steps", options.fine_steps);
    visit("tolerance", options.tolerance)("without", options.without)("simd", options.simd);
}

/// In the order of each enumeration.
std::vector<std::string> choices(Method /*kind*/) { return {"default", "paper", "mode"}; }
std::vector<std::string> choices(Mutation /*kind*/) { return {"gradient", "secant"}; }
std::vector<std::string> choices(HydroHead /*kind*/) { return {"start", "end"}; }

using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;

template <class Record>
Record read_record(const py::handle& source);

class Reader {
  public:
    explicit Reader(const py::handle& source) {
        if (!py::hasattr(source, "keys")) throw py::type_error("a record must be a mapping");
        left_.attr("update")(source);
    }

    template <class Value>
    Reader& operator()(const char* name, Value& value) {
        const py::object given = left_.attr("pop")(name, py::none());
        try {
            if (!given.is_none()) read(name, given, value);
        } catch (const py::cast_error&) {
            throw py::type_error(std::string(name) + " has the wrong type, or is out of range");
        }
        return *this;
    }

    void skip(std::initializer_list<const char*> names) {
        for (const char* name : names) left_.attr("pop")(name, py::none());
    }

    void refuse_the_rest() const {
        std::vector<Fault> faults;
        for (const auto& item : left_)
            faults.push_back({"", py::str(item.first), 0, "is not a known field"});
        if (!faults.empty()) throw InputError(std::move(faults));
    }

  private:
    static Numbers numbers(const py::handle& given, py::ssize_t least_dimensions) {
        Numbers array = Numbers::ensure(given);
        if (!array || array.ndim() < least_dimensions || array.ndim() > 1) throw py::cast_error();
        return array;
    }

    template <class Value>
    static void read(const char* name, const py::handle& given, Value& value) {
        if constexpr (std::is_enum_v<Value>) {
            const auto allowed = choices(value);
            const auto found = std::find(allowed.begin(), allowed.end(), given.cast<std::string>());
            if (found == allowed.end()) {
                const std::string cause =
                    py::str("must be one of {}, got {!r}").format(allowed, given);
                throw InputError({{"", name, 0, cause}});
            }
            value = static_cast<Value>(found - allowed.begin());
        } else if constexpr (std::is_same_v<Value, Series>) {
            const Numbers array = numbers(given, 0);
            value = array.ndim() == 0
                        ? Series(*array.data())
                        : Series(std::vector<double>(array.data(), array.data() + array.size()));
        } else if constexpr (std::is_same_v<Value, std::vector<double>>) {
            const Numbers array = numbers(given, 1);
            value.assign(array.data(), array.data() + array.size());
        } else if constexpr (std::is_same_v<Value, Table>) {
            for (const py::handle row : given) read(name, row, value.emplace_back());
        } else if constexpr (std::is_same_v<Value, Loss>) {
            value = read_record<Loss>(given);
        } else if constexpr (std::is_same_v<Value, std::vector<Thermal>> ||
                             std::is_same_v<Value, std::vector<Hydro>> ||
                             std::is_same_v<Value, std::vector<Renewable>>) {
            for (const py::handle plant : given)
                value.push_back(read_record<typename Value::value_type>(plant));
        } else {
            value = given.cast<Value>();
        }
    }

    py::dict left_;
};

template <class Record>
Record read_record(const py::handle& source) {
    Record record;
    Reader reader(source);
    fields(record, reader);
    reader.refuse_the_rest();
    return record;
}

struct Lister {
    template <class Value>
    Lister& operator()(const char* name, const Value& value) {
        if constexpr (std::is_enum_v<Value>)
            listed[name] = choices(value)[static_cast<std::size_t>(value)];
        else
            listed[name] = value;
        return *this;
    }

    py::dict listed;
};

} // namespace

Case read_case(const py::handle& source) { return read_record<Case>(source); }
Options read_options(const py::handle& source) { return read_record<Options>(source); }
Schedule read_schedule(const py::handle& source) { return read_record<Schedule>(source); }

py::dict default_options() {
    Options options;
    Lister lister;
    fields(options, lister);
    return lister.listed;
}

} // namespace gdmocde::bindings
