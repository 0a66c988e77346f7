"""Matplotlib's SVG, cut down to what a page needs: WeasyPrint is slow on every part of it."""

import re

import numpy as np
import shapely

from windstudy.report.fonts import SANS

_UNSEEN = 0.1  # points; a line may move this far


def inline(svg: str, name: str) -> str:
    """Drop what only a file of its own needs, and keep ids apart from other figures'."""
    svg = svg[svg.index("<svg") :]
    svg = re.sub(r"<defs>\s*<style.*?</style>\s*</defs>|<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r' (?:width|height)="[\d.]+pt"', "", svg, count=2)
    svg = re.sub(r'(<path id="|<use xlink:href="#)', rf"\g<1>{name}-", svg)
    svg = re.sub(r'(<path (?:id="[^"]*" )?d=")([^"]*)', lambda path: path[1] + _slim(path[2]), svg)
    svg = _without_bare_groups(svg).replace(f" font-family: '{SANS}';", "")
    svg = svg.replace(f"; font-family: '{SANS}'\"", '"')
    svg = re.sub(r'(<\w+ (?:[^<>"]|"[^"]*")*?)style="([^"]*)"', _as_attributes, svg)
    svg = re.sub(r' transform="rotate\(-?0 [^"]*"', "", svg)
    svg = re.sub(r'( [xy]="-?\d+\.\d\d)\d+(?=")', r"\1", svg)
    svg = _joined_lines(re.sub(r'<path d="[^"]*" fill="none"/>\n', "", svg))
    return svg.replace("<svg", f'<svg stroke-linejoin="round" font-family="{SANS}, sans-serif"', 1)


def _as_attributes(tag: re.Match[str]) -> str:
    """They are read much faster than a style."""
    rules = (rule.partition(": ") for rule in tag[2].split("; "))
    return tag[1] + " ".join(f'{name}="{value.rstrip(";")}"' for name, _, value in rules if value)


def _joined_lines(svg: str) -> str:
    """Lines that follow each other and look alike, as cables and roads do, become one path."""
    line = r'<path d="[^"]*"(?P<look>(?: clip-path="[^"]*")? fill="none"(?:(?!opacity)[^<>])*)/>'

    def joined(run: re.Match[str]) -> str:
        outlines = re.findall(r'<path d="([^"]*)"', run[0])
        return f'<path d="{" ".join(outlines)}"{run["look"]}/>'

    return re.sub(rf'{line}(?:\n<path d="[^"]*"(?P=look)/>)+', joined, svg)


def _without_bare_groups(svg: str) -> str:
    is_bare: list[bool] = []

    def kept(tag: re.Match[str]) -> str:
        if tag[0] == "</g>":
            return "" if is_bare.pop() else tag[0]
        if not tag[0].endswith("/>"):
            is_bare.append(tag[0] == "<g>")
        return "" if tag[0] in ("<g>", "<g/>") else tag[0]

    return re.sub(r"\n\s*", "\n", re.sub(r"</?g\b[^>]*>", kept, svg))


def _slim(outline: str) -> str:
    """Matplotlib thins out lines, but not the edges of filled shapes such as contours."""
    return " ".join(_slim_run("M" + run) for run in outline.split("M")[1:])


def _slim_run(run: str) -> str:
    words = run.split()
    if len(words) < 24 or "C" in words or "Q" in words:
        return " ".join(word if word.isalpha() else f"{round(float(word), 2):g}" for word in words)
    points = np.array([word for word in words if not word.isalpha()], dtype=float).reshape(-1, 2)
    line = shapely.simplify(shapely.linestrings(points), _UNSEEN, preserve_topology=False)
    kept = " L ".join(f"{x:g} {y:g}" for x, y in shapely.get_coordinates(line).round(2).tolist())
    return f"M {kept}{' z' * (words[-1] == 'z')}" if kept else ""
