"""The section of a run's report on a pin in contact."""

import numpy as np

from crackwake.analysis.result import Result
from crackwake.fe.pin.fit import HELD
from crackwake.growth.laws import ROOT_METRE
from crackwake.report.page import Section, new_figure
from crackwake.shown_units import heading, mm, scaled


def fastener_sections(result: Result) -> list[Section]:
    if not (contact := result.contact):
        return []
    case, pinned = result.case, contact.pinned
    highest, lowest = case.extreme_loads
    stresses = np.linspace(min(lowest, 0.0), max(highest, 0.0), 101)
    reach = max((life.final_crack_mm for life in result.predictions.values()), default=case.final_crack)
    figure, (by_load, by_length) = new_figure(2)
    for index, a in enumerate(np.geomspace(case.crack.initial, min(reach, pinned.longest), 3)[:, None]):
        k = np.array([pinned.k_at(stress, a)[0] for stress in stresses])
        x, colour = scaled(stresses, "MPa"), f"C{index}"
        by_load.plot(x, scaled(k / ROOT_METRE, "MPa√m"), color=colour, label=f"a = {mm(a[0]):.3g}")
        by_load.plot(x, scaled(stresses * pinned.open_k(a) / ROOT_METRE, "MPa√m"), ":", color=colour)
    by_load.set(xlabel=heading("gross stress", "MPa"), ylabel=heading("K", "MPa√m"))
    by_load.legend()
    a = np.geomspace(case.crack.initial, min(reach, pinned.longest), 100)
    k = np.array([pinned.k_at(stress, a) for stress in stresses[(stresses >= lowest) & (stresses <= highest)]])
    for words, values in (("highest K", k.max(axis=0)), ("range of K", np.ptp(k, axis=0))):
        span = contact.reference if words == "highest K" else highest - lowest
        by_length.plot(scaled(a, "mm"), values / (span * pinned.open_k(a)), label=words)
    by_length.set(xlabel=heading("crack length", "mm"), ylabel="with the pin, over the open hole", ylim=(0, None))
    by_length.legend()
    text = (
        "K of a through crack is not in proportion to the load; the dotted lines are the open hole's. Elsewhere "
        "in this report, β is that under the highest load."
    )
    if result.fe and HELD in result.fe.stages:
        text += f" The fit yields the bore, and {mm(contact.interference):.3g} of its interference stays elastic."
    return [Section("The pin in contact", text, figure=figure)]
