"""No key is accepted and then ignored.

Each key of the schema is changed under each method. That must change the result or what a solver is handed, or
be refused, or bring a note. A new key needs one line in KEYS, and a new table one line in TABLES.
"""

import copy
import zlib
from dataclasses import replace
from functools import cache
from typing import TypeAliasType, get_args

import numpy as np
import openpyxl
import pytest
from pydantic import BaseModel

from crackwake.analysis.fe_spectrum import under_spectrum
from crackwake.analysis.fronts import elastic_constants
from crackwake.analysis.lives import predict_lives
from crackwake.analysis.tolerance import assess_lives
from crackwake.cases.reading import validate_case
from crackwake.cases.schema import Case
from crackwake.errors import InputError
from crackwake.fe.result import FeResult
from crackwake.loading import gusts
from crackwake.loading.cycles import Cycles
from crackwake.superposition.centre_crack import centre_crack_weight_function

POWER = {"C": 1e-9, "n": 3, "units": "m, MPa"}
PARIS = {"kind": "paris"} | POWER
WALKER = {"kind": "walker", "m": 0.5} | POWER
CASE = {
    "format": 1,
    "name": "keys",
    "geometry": {"kind": "hole-crack", "half_width": "40 mm", "thickness": "3 mm", "hole_radius": "4 mm"},
    "crack": {"initial": "2 mm", "final": "2.05 mm"},
    "material": {"youngs_modulus": "72 GPa", "poisson": 0.33, "yield_stress": "400 MPa", "toughness": "40 MPa√m"},
    "loading": {"max": "100 MPa", "R": 0.1},
    "predict": [{"name": "life", "law": PARIS}],
}
METHODS = {
    "analytic": {"predict.0.method": "analytic"},
    "superposition": {"predict.0.method": "superposition"},
    "fe-closure": {"predict.0.method": "fe-closure"},
    "free front": {"predict.0.method": "analytic", "geometry.k_solution": "fe-3d", "front.elements": 8},
}
FILES = {
    "beta": "a (mm),beta\n0,1\n30,1.5",
    "stress": "x (mm),stress (MPa)\n0,-20\n1,-10\n36,5",
    "map": "x (mm),z (mm),stress (MPa)\n0,0,-30\n0,3,-10\n10,0,-10\n10,3,-5\n36,0,5\n36,3,5",
    "curve": "strain,stress (MPa)\n0.005,360\n0.01,400\n0.05,450",
    "blocks": "max,min,cycles\n100,10,5\n80,20,5",
    "peaks": "one,two\n0,0\n60,50\n50,40\n100,90\n-20,-10\n70,60",
    "rates": "dK (MPa√m),da/dN (m/cycle)\n2,1e-8\n40,1e-4",
    "one": "0\n100\n20\n60",
    "both sides": "x (mm),stress (MPa)\n-36,2\n-1,-5\n0,-20\n1,-10\n36,5",
    "bare": "x,stress\n0,-0.02\n1,-2\n1.4,1",
    "wide map": "x (mm),u (mm),z (mm),w (mm),S22 (MPa),S33 (MPa)\n0,0,0,3,-30,-20\n0,0,3,0,-10,-5\n"
    "10,8,0,3,-10,-5\n10,8,3,0,-5,-2\n36,36,0,3,5,2\n36,36,3,0,5,2",
    "wide": "max,min,cycles,strain,stress (MPa),a (mm),dK (MPa√m),da/dN (m/cycle),"
    "other,more (MPa),far (mm),range (MPa√m)\n100,10,5,0.005,360,2,2,1e-8,90,360,2,3\n"
    "80,20,9,0.01,400,3,20,1e-5,70,410,3.5,25\n70,20,12,0.05,450,4,40,1e-4,60,470,5,45",
    "tips": "a (mm),depth (mm),surface_beta,more,depth_beta\n1,1,2,3,2\n3,1,1.5,2,2\n1,3,2,2,1.8\n3,3,1.5,1,1.6",
    "gradient": "x (mm),more (MPa),stress (MPa)\n0,250,300\n3,100,150",
    "growth": "cycles,a (mm)\n0,2\n100,2.5\n200,4",
}
"""Each is NAME.csv, and the sheet "a" of NAME.xlsx. NAME2.csv and the sheet "b" have another last number."""

# Changes to CASE in which a key is tried.
PLAIN = {}
CENTRE = {"geometry.kind": "centre-crack", "geometry.hole_radius": None}
NARROW = CENTRE | {"geometry.half_width": "9 mm"}
EDGE = CENTRE | {"geometry.kind": "edge-crack", "geometry.half_width": None, "geometry.width": "40 mm"}
CORNER = {"geometry.kind": "hole-corner-crack", "crack.depth": "1.5 mm"}
SURFACE = CENTRE | {"geometry.kind": "surface-crack", "crack.depth": "1.5 mm"}
IRWIN = CENTRE | {"geometry.kind": "surface-flaw", "crack.half_length": "4 mm", "crack.final": "5 mm"}
BEAM = EDGE | {"geometry.kind": "bend", "geometry.span": "160 mm", "loading": {"max_force": "2 kN", "R": 0.1}}
SUNK = CORNER | {"geometry.countersink": {"depth": "1 mm", "angle": 100}, "crack.depth": "0.5 mm"}
LUG = {"geometry.kind": "lug", "geometry.half_width": None, "geometry.width": "24 mm"}
LUG |= {"geometry.end_distance": "12 mm"}
SECOND = {"crack.second": "1 mm"}
NEWMAN = {"geometry.k_solution": "newman"}
STRESSED = {"residual": [{"kind": "table", "file": "stress.csv"}]}
OVERLOADED = {"residual": [{"kind": "overload", "stress": "200 MPa"}]}
EXPANSION = {"kind": "cold-expansion", "start_radius": "3.8 mm", "interference": "0.2 mm"}
PULLED = {"residual": [EXPANSION | {"process": "pull"}]}
BLOCKS = [{"max": "140 MPa", "min": "10 MPa"}, {"max": "100 MPa", "min": "-40 MPa"}]
BLOCKS += [{"max": "90 MPa", "min": "50 MPa", "cycles": 9}]
VARIED = {"loading": {"kind": "blocks", "blocks": BLOCKS}}
IN_FORCE = {"loading.blocks.0": {"max_force": "30 kN", "min_force": "3 kN"}}
HARDENING = {"material.ramberg_osgood_exponent": 10}
CURVE_FILE = {"material.curve_file": "curve.xlsx", "material.sheet": "a"}
REVERSED, HIGH_R = {"loading.R": -1}, {"loading.R": 0.5}
DRAWN = {"mean": "60 MPa", "length": 1000}
BY_THICKNESS = {f"~.{key}": value for key, value in {"KIc": 30, "Ak": 1, "Bk": 1, "Kc": None}.items()}
BY_THICKNESS |= {"~.yield_stress": "400 MPa"}
TRANSITION = {"~.alpha_fast": 1.2, "~.transition": ["1e-5 mm", "1e-2 mm"]}


def law(kind, **keys):
    return "predict.0.law", {"predict.0.law": {"kind": kind} | keys}


def model(kind, rate=WALKER, **keys):
    return "predict.0.interaction", VARIED | {
        "predict.0.law": rate,
        "predict.0.interaction": {"kind": kind} | keys,
    }


def loads(kind, **keys):
    return "loading", {"loading": {"kind": kind} | keys, "predict.0.law": WALKER}


def from_file(name, key="file"):
    return {f"~.{key}": f"{name}.xlsx", "~.sheet": "a"}


TABLES = {
    "Case": ("", {}),
    "Geometry": ("geometry", {}),
    "BetaTable": ("geometry.beta_tables.0", {"geometry.beta_tables": [{"file": "beta.csv"}]}),
    "TipBetaTable": ("geometry.tip_betas", CORNER | {"geometry.tip_betas": {"file": "tips.csv"}}),
    "StressGradient": (
        "geometry.stress_gradient",
        {"geometry.stress_gradient": {"file": "gradient.csv", "reference": "100 MPa"}},
    ),
    "Countersink": ("geometry.countersink", SUNK),
    "Fastener": ("fastener", {"fastener": {"interference": "0.01 mm"}}),
    "Crack": ("crack", {}),
    "Material": ("material", {}),
    "Overload": ("residual.0", OVERLOADED),
    "ColdExpansion": ("residual.0", {"residual": [EXPANSION]}),
    "StressTable": ("residual.0", STRESSED),
    "ConstantLoading": ("loading", {}),
    "Event": ("loading.events.0", {"loading.events": [{"at": "2.02 mm", "max": "130 MPa"}]}),
    "Blocks": loads("blocks", file="blocks.csv", unit="MPa"),
    "Block": ("loading.blocks.0", VARIED),
    "PeaksAndValleys": loads("sequence", file="peaks.csv", unit="MPa", column="two"),
    "Mission": loads(
        "mission", unit="MPa", flights=[{"name": "a", "file": "blocks.csv"}, {"name": "b", "blocks": BLOCKS}]
    ),
    "Flight": (
        "loading.flights.0",
        {"loading": {"kind": "mission", "flights": [{"blocks": BLOCKS[:1]}, {"blocks": BLOCKS}]}},
    ),
    "F27": loads("f27", mean="60 MPa"),
    "Twist": loads("twist", mean="60 MPa"),
    "MiniTwist": loads("minitwist", mean="60 MPa"),
    "Rayleigh": loads("rayleigh", dispersion="40 MPa", **DRAWN),
    "Gaussian": loads("gaussian", mean_range="80 MPa", deviation="10 MPa", **DRAWN),
    "GaussianProcess": loads("gaussian-process", rms="25 MPa", **DRAWN),
    "Fe": ("fe", {}),
    "FrontSettings": ("front", {}),
    "Prediction": ("predict.0", {}),
    "Paris": law("paris", **POWER),
    "Forman": law("forman", Kc=60, **POWER | {"C": 5e-8}),
    "ModifiedForman": law("modified-forman", Kc=60, **POWER | {"C": 5e-8}),
    "Walker": law("walker", m=0.5, q=0.2, **POWER),
    "WalkerKmax": law("walker-kmax", m=0.5, **POWER),
    "Elber": law("elber", **POWER),
    "HardrathNewman": law("hardrath-newman", Kc=60, C1=2, C2=0.8, **POWER),
    "Nasgro": law("nasgro", Kc=60, p=0.5, q=1, dK1=1, Cth_positive=1, Cth_negative=0.1, **POWER),
    "Hyperbolic": law("hyperbolic", youngs_modulus="72 GPa", poisson=0.33, yield_stress="300 MPa"),
    "RateTable": law("table", file="rates.csv"),
    "Curve": (
        "predict.0.law.curves.0",
        law("table", units="m, MPa", curves=[{"dK": [2, 40], "rate": [1e-8, 1e-4]}])[1],
    ),
    "NamedCurve": law("named", name="2024-T351 R=0.1 (Liu)"),
    "Wheeler": model("wheeler", exponent=1.5),
    "Willenborg": model("willenborg"),
    "GeneralisedWillenborg": model("generalised-willenborg", shut_off=3),
    "Johnson": model("johnson", shut_off=3),
    "ConstantClosure": model("constant-closure", PARIS, opening=0.3),
    "Preffas": model("preffas", PARIS, A=0.6),
    "Onera": model("onera", PARIS),
    "Corpus": model("corpus", PARIS),
    "StripYield": model("strip-yield", PARIS, alpha=2),
    "MeasuredGrowth": ("measured.0", {"measured": [{"file": "growth.csv"}]}),
    "Detection": ("inspection", {"inspection": {"detectable": "2.01 mm"}}),
    "Service": ("service", {}),
    "Output": ("output", {}),
}
"""Where each table stands, and the changes to CASE that put one there."""

BY_POINTS = {"~": {"length": "30 mm", "points": [[0, 1], [1, 1.5]]}}
BY_TRIANGLE = {"~": {"length": "1 mm", "points": [[1, 1, 3, 3], [4, 1, 1, 1], [1, 4, 1, 1]]}}
FALLING = {"~.file": None, "~.points": [["0 mm", "300 MPa"], ["3 mm", "90 MPa"]]}
WIDE = {"~.file": "wide.csv"}
MAPPED = {"~": {"kind": "table", "file": "wide map.csv", "axis": "x", "depth_axis": "z", "component": "S22"}}
FLOWN = {"~.cycles_per_flight": 7}
LABEL = None
"""Stands for a key that is shown, and is not meant to change a result."""
KEYS = {
    "Case.format": LABEL,
    "Case.name": LABEL,
    "Case.description": LABEL,
    "Case.limit_stress": ["200 MPa"],
    "Geometry.kind": ["hole-two-cracks"],
    "Geometry.half_width": ["30 mm", PLAIN, CENTRE, CORNER],
    "Geometry.width": ["30 mm", EDGE],
    "Geometry.half_height": ["20 mm", PLAIN, NEWMAN, CENTRE, NARROW, EDGE, CORNER, SURFACE, IRWIN, BEAM],
    "Geometry.thickness": ["2.5 mm", CORNER, BEAM],
    "Geometry.hole_radius": ["3 mm", PLAIN, CENTRE, CORNER],
    "Geometry.edge_distance": ["15 mm", PLAIN, NEWMAN, CENTRE, CORNER],
    "Geometry.span": ["150 mm", PLAIN, BEAM],
    "Geometry.k_solution": ["bowie", PLAIN, CORNER | {"crack.final": "6 mm"}],
    "Geometry.beta_factor": [1.2, PLAIN, CORNER],
    "Geometry.net_section_yield": [False, PLAIN, {"material.yield_stress": None}],
    "Geometry.ends": ["held", PLAIN, CENTRE, EDGE, {"~.edge_distance": "15 mm"}, {"~.net_section_yield": False}],
    "Geometry.surface_factor": [1.2, PLAIN, SURFACE, IRWIN],
    "Geometry.through_length": ["depth", PLAIN, SURFACE, IRWIN],
    "BetaTable.length": ["20 mm", PLAIN, BY_POINTS],
    "BetaTable.points": [[[0, 1], [1, 2]], PLAIN, BY_POINTS],
    "BetaTable.headings": [{"beta": "strain"}, {"~.file": "wide.csv", "~.headings": {"beta": "cycles"}}],
    "BetaTable.file": ["beta2.csv"],
    "BetaTable.sheet": ["b", PLAIN, from_file("beta")],
    "TipBetaTable.length": ["1.5 mm", PLAIN, BY_TRIANGLE],
    "TipBetaTable.points": [[[1, 1, 2, 2], [4, 1, 1, 1], [1, 4, 1, 1]], PLAIN, BY_TRIANGLE],
    "TipBetaTable.file": ["tips2.csv"],
    "TipBetaTable.sheet": ["b", PLAIN, from_file("tips")],
    "TipBetaTable.columns": [{"surface_beta": "more"}],
    "StressGradient.reference": ["90 MPa", PLAIN, CORNER, CENTRE],
    "StressGradient.points": [[["0 mm", "200 MPa"], ["3 mm", "90 MPa"]], PLAIN, FALLING],
    "StressGradient.file": ["gradient2.csv"],
    "StressGradient.sheet": ["b", PLAIN, from_file("gradient")],
    "StressGradient.columns": [{"stress": "more"}],
    "Countersink.depth": ["1.2 mm"],
    "Countersink.angle": [120],
    "Geometry.end_distance": ["15 mm", PLAIN, LUG],
    "Fastener.interference": ["0.02 mm", PLAIN, CORNER, LUG],
    "Fastener.youngs_modulus": ["200 GPa"],
    "Fastener.friction": [0.2],
    "Fastener.tolerance": ["0.005 mm"],
    "Crack.origin": ["far-face", PLAIN, SUNK],
    "Crack.second": ["0.5 mm", PLAIN, SECOND, CORNER, CENTRE],
    "Crack.second_depth": ["0.5 mm", PLAIN, SECOND, SECOND | CORNER],
    "Crack.continuing": [True, PLAIN, SECOND | {"~.final": None}],
    "Crack.initial": ["1.98 mm", PLAIN, CORNER],
    "Crack.depth": ["1.4 mm", PLAIN, CORNER, SURFACE],
    "Crack.half_length": ["3 mm", PLAIN, IRWIN],
    "Crack.notch_width": ["0.1 mm", PLAIN, CORNER, STRESSED, TABLES["StripYield"][1]],
    "Crack.final": ["2.06 mm", PLAIN, CORNER],
    "Crack.centre": ["1.4 mm", PLAIN, CORNER | {"~.depth": "1 mm"}],
    "Crack.face": ["exit", PLAIN, PULLED, PULLED | CORNER],
    "_Choice.alloy": ["7075-T651 plate", {"~": {"alloy": "2024-T3 sheet"}}],
    "_Choice.library": ["alloys.toml", PLAIN, {"~": {"alloy": "own", "library": "alloys2.toml"}}],
    "Material.toughness": ["30 MPa√m"],
    "Material.part_through_toughness": ["8 MPa√m", PLAIN, CORNER, SURFACE, IRWIN],
    "Material.columns": [
        {"stress": "more"},
        PLAIN,
        {"~.curve_file": "wide.csv", "~.columns": {"stress": "stress"}},
    ],
    "StressStrain.name": ["2024-T351", {"~": {}}],
    "StressStrain.youngs_modulus": ["70 GPa"],
    "StressStrain.poisson": [0.3],
    "StressStrain.yield_stress": ["380 MPa"],
    "StressStrain.hardening": ["kinematic", PLAIN, HARDENING],
    "StressStrain.curve": [[[0.005, "360 MPa"], [0.05, "450 MPa"]], PLAIN, {"~.yield_stress": None}],
    "StressStrain.curve_file": ["curve.csv", PLAIN, {"~.yield_stress": None}],
    "StressStrain.sheet": ["b", PLAIN, CURVE_FILE],
    "StressStrain.ramberg_osgood_exponent": [12],
    "StressStrain.ultimate_stress": ["500 MPa"],
    "StressStrain.loops": [[[0.004, "288 MPa"], [0.01, "400 MPa"], [0.02, "450 MPa"]]],
    "StressStrain.back_stresses": [[["2 GPa", 25]]],
    "Overload.stress": ["220 MPa"],
    "ColdExpansion.start_radius": ["3.7 mm"],
    "ColdExpansion.interference": ["0.25 mm"],
    "ColdExpansion.process": ["pull"],
    "ColdExpansion.taper": [0.1, PLAIN, PULLED],
    "ColdExpansion.land": ["1 mm", PLAIN, PULLED],
    "ColdExpansion.friction": [0.2, PLAIN, PULLED],
    "ColdExpansion.sleeve_thickness": ["0.1 mm", PLAIN, PULLED],
    "ColdExpansion.support_radius": ["8 mm", PLAIN, PULLED],
    "ColdExpansion.through_thickness": ["worst", PLAIN, PULLED],
    "StressTable.file": ["stress2.csv"],
    "StressTable.sheet": ["b", PLAIN, from_file("stress")],
    "StressTable.through_thickness": ["worst", PLAIN, {"~.file": "map.csv"}],
    "StressTable.component": ["S33", PLAIN, MAPPED],
    "StressTable.units": ["in, ksi", PLAIN, {"~.file": "bare.csv", "~.units": "in, psi"}],
    "StressTable.axis": ["-x", PLAIN, {"~.file": "both sides.csv", "~.axis": "x", "~.origin": "0 mm"}],
    "StressTable.origin": ["0.5 mm", PLAIN, MAPPED],
    "StressTable.depth_axis": ["w", PLAIN, MAPPED | CORNER],
    "StressTable.depth_origin": ["0.05 mm", PLAIN, MAPPED | CORNER],
    "BaseLoading.factor": [1.1],
    "BaseLoading.bearing_ratio": [2],
    "BaseLoading.bending_ratio": [0.3, PLAIN, CORNER],
    "ConstantLoading.max": ["110 MPa"],
    "ConstantLoading.max_force": ["20 kN", PLAIN, {"~": {"max_force": "24 kN", "R": 0.1}}],
    "ConstantLoading.R": [0.2],
    "Event.at": ["2.03 mm", {"~.lasting": True}],
    "Event.max": ["140 MPa"],
    "Event.min": ["-40 MPa", PLAIN, {"~.lasting": True}],
    "Event.cycles": [5, PLAIN, {"~.lasting": True}],
    "Event.lasting": [True],
    "SpectrumLoading.counting": ["half-cycle"],
    "_Given.unit": ["ksi", {"~.factor": 0.3}],
    "_Given.scale": ["1.1 MPa", PLAIN, {"~.unit": None, "~.scale": "1 MPa"}],
    "Blocks.sheet": ["b", PLAIN, from_file("blocks")],
    "Blocks.file": ["blocks2.csv"],
    "Blocks.flights": [3],
    "Blocks.columns": [{"max": "other"}, WIDE | {"~.columns": {"max": "max"}}],
    "Block.R": [0.2, PLAIN, {"~": {"max": "140 MPa", "R": 0.1}}],
    "Block.max": ["130 MPa"],
    "Block.min": ["20 MPa"],
    "Block.max_force": ["25 kN", PLAIN, IN_FORCE],
    "Block.min_force": ["5 kN", PLAIN, IN_FORCE],
    "Block.cycles": [3],
    "PeaksAndValleys.sheet": ["b", PLAIN, from_file("peaks")],
    "PeaksAndValleys.file": ["peaks2.csv"],
    "PeaksAndValleys.column": ["one"],
    "PeaksAndValleys.flights": [3],
    "Mission.sheet": ["b", PLAIN, from_file("blocks", "flights.0.file")],
    "Mission.order": [["b", "a", "b"]],
    "Mission.seed": [3],
    "Flight.name": LABEL,
    "Flight.file": ["blocks2.csv", PLAIN, {"~": {"file": "blocks.csv"}, "loading.unit": "MPa"}],
    "Flight.sequence": ["one2.csv", PLAIN, {"~": {"sequence": "one.csv"}, "loading.unit": "MPa"}],
    "Flight.columns": [{"max": "other"}, PLAIN, {"~": {"file": "wide.csv"}, "loading.unit": "MPa"}],
    "Flight.column": ["one", PLAIN, {"~": {"sequence": "peaks.csv", "column": "two"}, "loading.unit": "MPa"}],
    "Flight.repeat": [3],
    "_StandardFlights.mean": ["65 MPa"],
    "_StandardFlights.ground": [0.1],
    "_StandardFlights.truncation": ["X"],
    "_StandardFlights.seed": [2],
    "F27.gust": ["severe"],
    "_Random.seed": [2],
    "_RandomRanges.mean": ["70 MPa"],
    "_RandomRanges.min": ["20 MPa", PLAIN, {"~.mean": None, "~.min": "10 MPa"}],
    "_RandomRanges.length": [500],
    "_RandomRanges.truncation": [2],
    "Rayleigh.dispersion": ["45 MPa"],
    "Rayleigh.least_range": ["5 MPa"],
    "Gaussian.mean_range": ["85 MPa"],
    "Gaussian.deviation": ["15 MPa"],
    "GaussianProcess.mean": ["70 MPa"],
    "GaussianProcess.rms": ["28 MPa"],
    "GaussianProcess.bandwidth": [0.5],
    "GaussianProcess.length": [1200],
    "Fe.element_size": ["0.01 mm", PLAIN, OVERLOADED],
    "Fe.elements_per_zone": [5, PLAIN, OVERLOADED, {"~.element_size": "0.01 mm"}],
    "Fe.grading": [0.3, PLAIN, STRESSED, OVERLOADED],
    "Fe.opening": ["last-contact", PLAIN, OVERLOADED, {"predict.0.opening": "contact-stress"}],
    "Fe.compliance_offset": [0.04, PLAIN, OVERLOADED],
    "Fe.engine": ["full", PLAIN, OVERLOADED],
    "Fe.state": ["plate", PLAIN, STRESSED, OVERLOADED],
    "Fe.release": ["minimum", PLAIN, OVERLOADED],
    "Fe.cycles_per_advance": [2, PLAIN, OVERLOADED],
    "Fe.increments": [8, PLAIN, OVERLOADED],
    "Fe.warm_start": [False, PLAIN, OVERLOADED, {"~.engine": "full"}],
    "Fe.moving_mesh": [False, PLAIN, OVERLOADED, {"~.engine": "full"}],
    "Fe.estimate_error": [False, PLAIN, OVERLOADED, {"~.element_size": "0.01 mm"}],
    "FrontSettings.elements": [10],
    "FrontSettings.step": [0.3],
    "Prediction.name": LABEL,
    "Prediction.method": LABEL,  # these are the methods
    "Prediction.opening": ["last-contact"],
    "Prediction.rule": ["clipped", PLAIN, {"~.law": WALKER}],
    "Prediction.residual_stress": ["slotted", PLAIN, STRESSED],
    "Prediction.residual_scale": [0.5, PLAIN, STRESSED],
    "Prediction.relax_residual": [False, PLAIN, STRESSED | {"loading.R": -4}],
    "Prediction.integration": ["cycle"],
    "Prediction.max_cycles": [3],
    "RateLaw.threshold": ["30 MPa√m"],
    "RateLaw.threshold_slope": [0.1, PLAIN, HIGH_R | {"~.threshold": "9 MPa√m"}],
    "RateLaw.ratio_min": [-0.2, REVERSED],
    "RateLaw.ratio_max": [0.2, HIGH_R],
    "RateLaw.factor": [2],
    "RateLaw.data_R": [0.6],
    "RateLaw.effective": [True, {"~.data_R": 0.1}],
    "RateLaw.data_opening": [0.1, PLAIN, {"~.data_R": 0.1, "~.effective": True}],
    "RateLaw.data_specimen": ["compact", PLAIN, {"~.data_R": 0.1}],
    "PowerLaw.C": [2e-8],
    "PowerLaw.n": [3.1],
    "PowerLaw.units": ["in, ksi"],
    "PowerLaw.data_dK": [[1, 2]],
    "FractureLaw.Kc": [30],
    "Walker.m": [0.7],
    "Walker.q": [0.5, REVERSED],
    "WalkerKmax.m": [0.7],
    "HardrathNewman.C1": [3],
    "HardrathNewman.C2": [0.2],
    "Nasgro.material": ["2024-T3 sheet", {"~": {"kind": "nasgro", "material": "7075-T651 plate"}}],
    "Nasgro.p": [1],
    "Nasgro.q": [0.5],
    "Nasgro.dK1": [2],
    "Nasgro.Cth_positive": [2],
    "Nasgro.Cth_negative": [0.3, REVERSED],
    "Nasgro.alpha": [1.5],
    "Nasgro.stress_level": [0.6],
    "Nasgro.KIc": [25, PLAIN, BY_THICKNESS],
    "Nasgro.Ak": [3, PLAIN, BY_THICKNESS],
    "Nasgro.Bk": [0.2, PLAIN, BY_THICKNESS],
    "Nasgro.yield_stress": ["700 MPa", PLAIN, BY_THICKNESS],
    "Hyperbolic.youngs_modulus": ["60 GPa"],
    "Hyperbolic.poisson": [0.2],
    "Hyperbolic.yield_stress": ["350 MPa"],
    "Hyperbolic.material_length": ["1 mm"],
    "Hyperbolic.biaxiality": [0],
    "Hyperbolic.transitions": [True],
    "RateTable.file": ["rates2.csv"],
    "RateTable.sheet": ["b", PLAIN, from_file("rates")],
    "RateTable.units": ["in, ksi", PLAIN, TABLES["Curve"][1]],
    "RateTable.columns": [{"dK": "range"}, TABLES["Curve"][1], WIDE | {"~.columns": {"dK": "dK"}}],
    "Curve.R": [0.6],
    "Curve.dK": [[3, 40]],
    "Curve.rate": [[2e-8, 1e-4]],
    "NamedCurve.name": ["2024-T351 dKeff (NASGRO)"],
    "YieldZone.zone": ["plane-strain"],
    "YieldZone.zone_factor": [0.2],
    "Wheeler.exponent": [1],
    "RatioShift.shut_off": [2],
    "Johnson.onset": [1.3],
    "Johnson.underload": [[0, 0.1]],
    "ConstantClosure.opening": [0.4],
    "Preffas.A": [0.7],
    "Onera.alpha": [0.9],
    "Corpus.relaxation": [0],
    "Corpus.stress_correction": [False],
    "StripYield.alpha": [1.5],
    "StripYield.alpha_fast": [1.0, PLAIN, TRANSITION],
    "StripYield.transition": [["1e-4 mm", "1e-1 mm"], PLAIN, TRANSITION],
    "StripYield.flow_stress": ["450 MPa"],
    "StripYield.advance": [0.1],
    "StripYield.grading": [0.2],
    "MeasuredGrowth.file": ["growth2.csv"],
    "MeasuredGrowth.sheet": ["b", PLAIN, from_file("growth")],
    "MeasuredGrowth.columns": [{"a": "far"}, WIDE | {"~.columns": {"a": "a"}}],
    "MeasuredGrowth.name": LABEL,
    "MeasuredGrowth.start": ["2.2 mm"],
    "Detection.detectable": ["2.02 mm"],
    "Detection.factor": [3],
    "Service.hours_per_pass": [2, PLAIN, VARIED],
    "Service.hours_per_flight": [2, PLAIN, FLOWN],
    "Service.cycles_per_hour": [2],
    "Service.flights_per_pass": [2, PLAIN, VARIED],
    "Service.cycles_per_flight": [2],
    "Output.units": LABEL,
}
"""By the class that has the key, or a base of it: a new value, then the changes to CASE in which to try it.

With none it is tried in PLAIN. In those changes, "~" stands for the place of the key's table.
"""


def tables_in(annotation):
    if isinstance(annotation, TypeAliasType):
        return tables_in(annotation.__value__)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [table for inner in get_args(annotation) for table in tables_in(inner)]


def schema(table=Case):
    """Each table with each key that holds a value. A `kind` with a default only tells which table it is."""
    for key, field in table.model_fields.items():
        if inner := tables_in(field.annotation):
            yield from (found for each in inner for found in schema(each))
        elif key != "kind" or table.__name__ == "Geometry":
            yield table, key


def row_of(table, key):
    return next((name for base in table.__mro__ if (name := f"{base.__name__}.{key}") in KEYS), None)


ALL = list(dict.fromkeys(schema()))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    for name, text in FILES.items():
        book = openpyxl.Workbook()
        book.remove(book.active)
        head, last = text[: (cut := max(text.rfind(","), text.rfind("\n")) + 1)], float(text[cut:])
        for suffix, sheet, version in (("", "a", text), ("2", "b", f"{head}{1.2 * last:g}")):
            (folder / f"{name}{suffix}.csv").write_text(version + "\n", "utf-8")
            cells = book.create_sheet(sheet)
            for line in version.splitlines():
                cells.append([cell if cell[0].isalpha() else float(cell) for cell in line.split(",")])
        book.save(folder / f"{name}.xlsx")
    for suffix, strength in (("", 380), ("2", 400)):
        elastic = 'youngs_modulus = "72 GPa", poisson = 0.33'
        curve = f'{{ {elastic}, yield_stress = "{strength} MPa", source = "assumed" }}'
        entry = f'name = "own"\nmetal = "aluminium"\ncurve = {curve}'
        (folder / f"alloys{suffix}.toml").write_text(f"format = 1\n[[alloy]]\n{entry}\n")
    return folder


def mark(handed):
    """A number near 1 that differs with whatever a stand-in for a solver is handed."""
    return 1 + zlib.crc32(repr(handed).encode()) % 1000 / 20_000


@pytest.fixture(scope="module", autouse=True)
def _stand_ins():
    """Formulas take the place of the elastic, the elastic-plastic and the solid model."""
    wide = centre_crack_weight_function(1.0)

    def weight(part):
        beta = 1.5 * wide.beta * mark(part)
        return replace(wide, a=wide.a * part.ligament, beta=beta, pin=np.array([2 * beta, beta / 9]))

    def solid(case, stress, _fronts, _ranks, front, pin=None):
        constants = elastic_constants(case)
        k = np.full(len(front.points), 4 * mark([case.geometry.specimen, case.hole_loads, constants[1]]))
        rows = np.array([k, -k, stress(*front.points.T) if stress else 0 * k])
        return pin(rows, front.points[:, 0], 1.0) if pin else rows, (0.0, 0.0)

    def steady(_problem, _measure, ratio, _level, _k_max, _progress, specimen):
        return np.array([1.0, 1e5]), np.full(2, 0.4 * mark(specimen) + 0.2 * ratio + 0.4 * max(ratio, 0) ** 2)

    def first_flights(*settings, whole=gusts.flight_block):
        block = whole(*settings)
        return Cycles(block.maxima[:2000], block.minima[:2000], block.counts[:2000])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gusts, "flight_block", cache(first_flights))
        patch.setattr("crackwake.analysis.result.weight_function", weight)
        patch.setattr("crackwake.analysis.result._K_POINTS", 6)
        patch.setattr("crackwake.growth.integration.quadrature._STEPS", 5)
        patch.setattr("crackwake.analysis.fronts._solve", solid)
        patch.setattr("crackwake.growth.front.stepping._SUBSTEPS", 2)
        patch.setattr("crackwake.analysis.solvers.steady_opening", steady)
        yield


def outcome(folder, *changes):
    """The numbers of a run with what its FE model is handed, and its notes. None if it is refused."""
    try:
        tables = copy.deepcopy(CASE)
        for key, value in (item for each in changes for item in each.items()):
            *way, last = (int(name) if name.isdigit() else name for name in key.strip(".").split("."))
            table = tables
            for name in way:
                table = table[name] if isinstance(table, list) else table.setdefault(name, {})
            table[last] = copy.deepcopy(value)
            if value is None:
                del table[last]
        case = validate_case(tables, {}, "keys", folder)
        problem, fe = case.problem(), None
        if problem and problem.loading and not case.residual:
            levels = {"contact_stress": 0.4, "last_contact": 0.45, "compliance_offset": 0.35}
            opening = {name: [level] * 2 for name, level in levels.items()}
            fe = FeResult(None, opening={"a_mm": [case.crack.initial, case.final_crack]} | opening)
            if under_spectrum(problem):
                line = {"a_mm": case.final_crack, "cycles": 900, "opening": 0.4, "s_max_mpa": 100.0}
                line |= {"least_range": 200.0, "widest_range": 300.0, "rate_at_widest": 1e-4}
                fe = replace(fe, growth={name: [value] for name, value in line.items()})
        result = predict_lives(case, fe, sensitivity=False)
        assess_lives(result)
    except InputError as error:
        return None, str(error)
    numbers = [case.measured_curves(), handed(case, problem), case.fastener and case.fastener.spread]
    for life in result.predictions.values():
        found = life.tolerance
        numbers += [life.end, life.flights, life.hours, found.inspection, found.stress_mpa]
        numbers += [np.float32(column).tolist() for column in (*life.history.values(), *found.strength.values())]
    return repr(numbers), result.notes


def handed(case, problem):
    """Less the settings that this problem's run does not read."""
    second_mesh = case.fe.estimate_error and (case.geometry.free_front or (problem and not case.fe.element_size))
    deep = case.crack.face if case.crack.depth or case.geometry.free_front else None
    if not problem:
        return bool(second_mesh), case.front
    idle = {} if problem.loading else dict.fromkeys(["release", "cycles_per_advance", "compliance_offset"])
    idle |= (
        dict.fromkeys(["warm_start", "moving_mesh"]) if case.fe.engine == "full" or not problem.loading else {}
    )
    idle |= {"elements_per_zone": None} if case.fe.element_size else {}
    measure = problem.loading and case.opening_measure(case.predict[0])
    text = repr(replace(problem, settings=replace(problem.settings, **idle)))
    return bool(second_mesh), deep, measure, text.replace("worst", "mean") if case.geometry.free_front else text


def test_every_key_and_table_of_the_schema_is_listed():
    assert [f"{table.__name__}.{key}" for table, key in ALL if not row_of(table, key)] == []
    assert set(KEYS) == {row_of(*found) for found in ALL}
    assert set(TABLES) == {table.__name__ for table, _ in ALL}


@pytest.mark.parametrize("table", dict.fromkeys(table for table, _ in ALL), ids=lambda table: table.__name__)
def test_a_changed_key_changes_the_result_or_is_refused_or_noted(folder, table):
    place, own = TABLES[table.__name__]
    faults, known = [], {}
    for key in (key for each, key in ALL if each is table and KEYS.get(row_of(table, key))):
        typed = f"{place}.{key}".replace(".0", "")
        (value, *scenes), refusals = KEYS[row_of(table, key)], []
        for scene in scenes or [PLAIN]:
            scene = {name.replace("~", place): item for name, item in scene.items()}
            for method, asked in METHODS.items():
                if (name := repr([scene, method])) not in known:
                    known[name] = outcome(folder, own, scene, asked)
                before, usual = known[name]
                if before is None:
                    refusals.append(usual)
                    continue
                after, notes = outcome(folder, own, scene, asked, {f"{place}.{key}": value})
                if after is None:
                    refusals.append(notes)
                    continue
                refusals.append(None)
                new = [note for note in notes if note not in usual]
                unused = any(
                    note.code == "key-unused" and typed in note.text.values["keys"].split(", ") for note in notes
                )
                if after == before and not (unused or any(note.level != "assumption" for note in new)):
                    faults.append(f"{key} is ignored by {method} in {scene}")
                if after != before and unused:
                    faults.append(f"{key} is said to be unused by {method} in {scene}, and is not")
        # A key of a base class may be one that this table always refuses, if it says so by name.
        if None not in refusals and not (row_of(table, key).startswith("RateLaw") and key in str(refusals)):
            faults.append(f"{key} was never accepted: {refusals[0]} / {refusals[-4:]}")
    assert not faults, "\n".join(faults)
