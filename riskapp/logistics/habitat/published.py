"""Case 1 of Jin and Abedin (2025), with the two constants that reproduce its launch masses."""

from riskapp.logistics.inputs import Written

# Each part's failures per year and mass in kg.
_PARTS = {
    "Water recovery": ((0.11, 80), (0.1, 100), (0.09, 120)),
    "Air revitalisation": ((0.22, 180), (0.21, 190), (0.2, 200), (0.19, 210), (0.18, 220)),
    "Oxygen generation": ((0.16, 120), (0.15, 130), (0.14, 150), (0.13, 170)),
}
_PROPELLANTS = (
    ("LOX-LH2", 450, (0.09, 0.14, 0.14)),
    ("LOX-RP1", 290, (0.068, 0.08, 0.08)),
    ("MMH-N2O4", 330, (0.11, 0.13, 0.13)),
    ("LOX-LCH4", 355, (0.085, 0.1, 0.1)),
)
_DELTA_V = {
    "EES": {"LEO": 9300},
    "LEO": {"EML1": 3850, "GEO": 3900, "GTO": 2500, "HLO": 3486, "LLO": 4000}
    | {"LES": 5865, "LSP": 5865},
    "EML1": {"GEO": 1380, "HLO": 366, "LLO": 880, "LES": 2745, "LSP": 2745},
    "GEO": {"EML1": 1380, "LLO": 2040, "LES": 3940, "LSP": 3940},
    "GTO": {"GEO": 1600},
    "HLO": {"LLO": 514, "LES": 2379, "LSP": 2843},
    "LLO": {"LES": 1895, "LSP": 2098},
}

PLACE_NAMES = {
    "EES": "Earth's surface",
    "LEO": "low Earth orbit",
    "EML1": "Earth-Moon L1",
    "GEO": "geostationary orbit",
    "GTO": "geostationary transfer orbit",
    "HLO": "high lunar orbit",
    "LLO": "low lunar orbit",
    "LES": "lunar equator",
    "LSP": "lunar south pole",
}

ABBREVIATIONS = PLACE_NAMES | {
    "LOX-LH2": "liquid oxygen and liquid hydrogen",
    "LOX-RP1": "liquid oxygen and kerosene",
    "MMH-N2O4": "monomethylhydrazine and nitrogen tetroxide",
    "LOX-LCH4": "liquid oxygen and liquid methane",
    "Delta-v": "change of velocity",
}

PUBLISHED: Written = {
    "mission": "1 year",
    "replacement_time": "24 h",
    "lead_time": "183 day",
    "reliability_target": 0.95,
    "availability_target": 0.9999,
    "demand_window": "1 year",
    "subsystems": [
        {
            "name": name,
            "parts": [
                {"name": f"Part {row}.{part}", "failure_rate": f"{rate} /year", "mass": f"{kg} kg"}
                for part, (rate, kg) in enumerate(parts, 1)
            ],
        }
        for row, (name, parts) in enumerate(_PARTS.items(), 1)
    ],
    "launch": {
        "origin": "EES",
        "destination": "LSP",
        "max_burns": 3,
        "gravity": "9.83 m/s^2",
        "propellants": [
            {"name": name, "specific_impulse": f"{impulse} s", "structure_ratios": list(ratios)}
            for name, impulse, ratios in _PROPELLANTS
        ],
        "arcs": [
            {"from": start, "to": end, "delta_v": f"{delta_v} m/s"}
            for start, ends in _DELTA_V.items()
            for end, delta_v in ends.items()
        ],
    },
}
