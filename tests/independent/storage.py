"""A battery."""

import numpy as np

from .books import Books


def enter_battery(books: Books, battery: dict) -> None:
    name = battery["name"]
    output = books.table("output", name)
    out_share = battery.get("discharge_efficiency", 1)
    drawn = output * np.where(output > 0, 1 / out_share, battery.get("charge_efficiency", 1))
    retained = (1 - battery.get("self_discharge", 0)) ** books.step
    energy = np.empty(books.shape)
    level = battery["energy_initial"]
    for t in range(books.periods):
        level = energy[:, t] = retained * level - books.step * drawn[:, t]

    most = books.series(battery, "discharge_max")
    books.at_most("discharge_max", name, output, most)
    books.at_most("charge_max", name, -output, books.series(battery, "charge_max"))
    books.between("energy", battery, energy)
    books.ends_at("energy", battery, energy)
    lasting = out_share * (energy - battery.get("energy_min", 0)) / books.step
    books.reserve += np.minimum(most - output, lasting).clip(max=battery.get("reserve_max", 0))
    books.cost += battery.get("discharge_cost", 0) * books.step * output.clip(min=0).sum(axis=1)
    books.stored[name] = energy
    books.deliver(battery, output)
