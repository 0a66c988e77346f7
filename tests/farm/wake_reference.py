"""The wake models as plain loops over their equations. It shares no code with the kernels."""

import math

import numpy as np
from scipy.stats import ncx2


def lens(wake, rotor, apart):
    """The share of the rotor's disc inside the wake's, from their radii."""
    if apart >= wake + rotor:
        return 0.0
    if apart <= abs(wake - rotor):
        return min(wake / rotor, 1) ** 2
    area = 0.0
    for own, other in ((wake, rotor), (rotor, wake)):
        angle = 2 * math.acos((apart**2 + own**2 - other**2) / (2 * apart * own))
        area += own**2 * (angle - math.sin(angle)) / 2
    return area / (math.pi * rotor**2)


def centre(thrust, sigma):
    return 1 - np.sqrt(np.maximum(1 - thrust / (8 * sigma**2), 0))


def start(factor, thrust):
    return factor * np.sqrt((1 + np.sqrt(1 - thrust)) / (2 * np.sqrt(1 - thrust)))


def turbopark_sigma(along, thrust, turbulence):
    """By quadrature of dσ/ds, where the kernel has a closed form."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    end = np.log1p(along)
    distance = np.expm1((nodes + 1) / 2 * end)[:, None]
    added = 1 / (1.5 + 0.8 * distance / np.sqrt(np.maximum(thrust, 1e-20)))
    growth = weights @ (0.04 * np.hypot(turbulence, added) * (1 + distance)) * end / 2
    return start(0.25, np.minimum(thrust, 0.96)) + growth


def rotor_mean(apart, radius, sigma):
    return 2 * ncx2.cdf((radius / sigma) ** 2, 2, (apart / sigma) ** 2) / (radius / sigma) ** 2


def niayifar_sigma(along, source, turbulence):
    growth = 0.3837 * np.hypot(turbulence, source["added"]) + 0.003678
    return growth * along / source["diameter"] + start(0.2, np.minimum(source["thrust"], 0.899))


def added_turbulence(turbulence, along, across, source, target):
    apart = math.hypot(across, target["height"] - source["height"])
    radii = 2 * niayifar_sigma(along, source, turbulence) * source["diameter"]
    shares = np.array([lens(radius, target["diameter"] / 2, apart) for radius in radii])
    induction = (1 - np.sqrt(1 - source["thrust"])) / 2
    decay = (along / source["diameter"]) ** -0.32
    return 0.73 * induction**0.8325 * turbulence**0.0325 * decay * shares


def term(wake, k, turbulence, along, across, source, target):
    """What the source adds to the target's sum, in m/s or its square."""
    size, thrust = source["diameter"], source["thrust"]
    apart = math.hypot(across, target["height"] - source["height"])
    if wake.model == "gaussian":
        sigma = k * along / size + start(0.2, np.minimum(thrust, 0.899))
        return source["speed"] * centre(thrust, sigma) * np.exp(-0.5 * (apart / size / sigma) ** 2)
    if wake.model == "niayifar":
        sigma = niayifar_sigma(along, source, turbulence)
        mean = rotor_mean(apart / size, target["diameter"] / 2 / size, sigma)
        return source["speed"] * centre(thrust, sigma) * mean
    if wake.model == "iea37":
        sigma = 0.0324555 * along / size + 8**-0.5
        share = centre(8 / 9, sigma) * math.exp(-0.5 * (apart / size / sigma) ** 2)
        return (target["free"] * share) ** 2
    if wake.model == "turbopark":
        sigma = turbopark_sigma(along / size, thrust, turbulence)
        offsets = apart, math.hypot(across, target["height"] + source["height"])
        means = [rotor_mean(c / size, target["diameter"] / 2 / size, sigma) for c in offsets]
        return (target["free"] * centre(thrust, sigma) * np.hypot(*means)) ** 2
    width = size + 2 * k * along
    if wake.model == "jensen":
        share = (1 - np.sqrt(1 - thrust)) * (size / width) ** 2
    else:
        share = (1 - np.sqrt(np.maximum(0, 1 - 2 * thrust * (size / width) ** 2))) / 2
    overlap = lens(width / 2, target["diameter"] / 2, apart)
    return (source["free"] * share) ** 2 * overlap ** (1 if wake.partial == "squared" else 2)


def losses(wake, site, turbulence, diameters, curves, direction, speeds, farm):
    """kW lost by [turbine, speed]."""
    x, y, types, heights, factors = farm
    angle = math.radians(direction)
    along = -x * math.sin(angle) - y * math.cos(angle)
    across = x * math.cos(angle) - y * math.sin(angle)
    lost, solved = np.zeros((len(x), len(speeds))), {}
    for j in np.argsort(along) if wake.model != "none" else ():
        curve, free = curves[types[j]], speeds * factors[j]
        target = {"diameter": diameters[types[j]], "height": heights[j], "free": free}
        total = added = 0.0
        for i, source in solved.items():
            k = wake.expansion_at(site)
            k = 0.5 / math.log(heights[i] / site.roughness) if k == "roughness" else k
            offset = along[j] - along[i], across[j] - across[i]
            total = total + term(wake, k, turbulence, *offset, source, target)
            added = np.maximum(added, added_turbulence(turbulence, *offset, source, target))
        linear = wake.model in ("gaussian", "niayifar")
        speed = np.maximum(free - (total if linear else np.sqrt(total)), 0)
        thrust = np.minimum(curve.thrust(speed if wake.thrust_at == "local" else free), 1)
        solved[j] = target | {"speed": speed, "thrust": thrust, "added": added}
        lost[j] = curve.power(free) - curve.power(speed)
    return lost
