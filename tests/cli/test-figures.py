"""Figures and movies, read back by librsvg, Poppler, ImageMagick and ffmpeg."""
import csv
import functools
import json
import re
import resource
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import harness
from harness import assert_close, problem, run, run_json, settings

ROPES = [problem("case1"), *settings("mesh.tolerance=1e-3")]
MEMBRANES = [problem("case3"), *settings("mesh.order=2", "mesh.size=0.6")]
SIZE = ["--size", "400x300"]
SHORT = ["--size", "240x180", "--view", "movie-seconds=0.2"]
SVG = "{http://www.w3.org/2000/svg}"


def views(*options):
    return [word for option in options for word in ("--view", option)]


def output(*command):
    return subprocess.run(command, capture_output=True, check=True).stdout


def pixels(*source, size="100x75!"):
    return output("convert", *source, "-scale", size, "-depth", "8", "rgb:-")


def difference(a, b):
    """The mean, in levels of 255."""
    assert len(a) == len(b)
    return sum(abs(x - y) for x, y in zip(a, b)) / len(a)


def texts_of(path):
    return [element.text for element in ElementTree.parse(path).iter(SVG + "text")]


def rasters_of(stem):
    output("rsvg-convert", "-w", "400", "-o", "svg.png", f"{stem}.svg")
    output("pdftoppm", "-png", "-singlefile", "-scale-to", "400", f"{stem}.pdf", "pdf")
    return pixels("svg.png"), pixels("pdf.png")


def write_all(stem, *arguments):
    run("solve", *arguments, *SIZE, "--png", f"{stem}.png", "--figure", f"{stem}.svg")
    run("solve", *arguments, *SIZE, "--figure", f"{stem}.pdf")
    picture = pixels(f"{stem}.png")
    for raster in rasters_of(stem):
        assert difference(raster, picture) < 0.2 * difference(b"\xff" * len(picture), picture)


def test_ropes_are_lines_and_text():
    units = settings("problem.length_unit=<m>", "problem.force_unit=N")
    write_all("ropes", *ROPES, *units)
    drawing = ElementTree.parse("ropes.svg")
    assert not list(drawing.iter(SVG + "image")) and len(list(drawing.iter(SVG + "path"))) > 50
    assert any("Tension" in text for text in texts_of("ropes.svg"))
    assert b"Tension" in output("pdftotext", "ropes.pdf", "-")
    assert len(output("pdfimages", "-list", "ropes.pdf").splitlines()) == 2
    assert Path("ropes.svg").stat().st_size < 500_000


def test_stops_of_the_tour():
    for number, stop in enumerate(["bulk", "normals", "mesh", "co-area", "solution"], 1):
        run("solve", *ROPES, *views(f"tour={stop}", "picture-size=slide"), "--figure", "stop.svg")
        assert any(text.startswith(f"{number}. ") for text in texts_of("stop.svg"))
        assert {"∇", "Γ"} & set(texts_of("stop.svg"))

    run("solve", *MEMBRANES, "--surface", "plain.stl")
    run("solve", *MEMBRANES, *views("tour=normals"), "--surface", "toured.stl")
    assert Path("toured.stl").read_bytes() == Path("plain.stl").read_bytes()


def test_filled_contours():
    write_all("solid", *ROPES, *views("bulk=solid"))
    assert not list(ElementTree.parse("solid.svg").iter(SVG + "image"))


def test_membranes_are_an_image_under_text():
    write_all("membranes", *MEMBRANES)
    assert "Von Mises stress" in texts_of("membranes.svg")


def test_charts():
    units = settings("problem.length_unit=m", "problem.force_unit=N")
    run("solve", *ROPES, *units, *views("picture-of=charts"), "--figure", "charts.svg")
    assert {"Largest stress (N/m²)", "Distance along the rope (m)"} <= set(texts_of("charts.svg"))
    run("solve", *ROPES, *views("picture-of=stress"), "--figure", "chart.pdf")
    assert re.search(rb"greatest 5[78]\.\d+ at 0\.150", output("pdftotext", "chart.pdf", "-"))
    run("converge", problem("case1"), "--orders", "1", "--refinements", "1", "--figure", "study.svg")
    assert "Element size h" in texts_of("study.svg")


def test_sizes_and_a_dark_slide():
    run("solve", *ROPES, *views("picture-size=column", "picture-text=7"), "--figure", "column.pdf")
    width = re.search(rb"Page size: *([\d.]+)", output("pdfinfo", "column.pdf"))[1]
    assert_close(float(width) * 25.4 / 72, 85, 0.002)
    page = output("pdftohtml", "-xml", "-stdout", "-zoom", "1", "column.pdf")
    assert max(map(int, re.findall(rb'<fontspec id="\d+" size="(\d+)"', page))) == 7

    dark = views("picture-size=slide", "picture-background=transparent-dark")
    run("solve", *ROPES, *dark, "--figure", "slide.svg")
    output("rsvg-convert", "-w", "320", "-o", "slide.png", "slide.svg")
    assert output("convert", "slide.png", "-format", "%h %[fx:p{0,0}.a]", "info:") == b"180 0"
    for text in ElementTree.parse("slide.svg").iter(SVG + "text"):
        assert min(bytes.fromhex(text.get("fill")[1:])) > 140


def test_a_figure_gives_itself_again():
    view = views("camera=70 35", "field=uz", "range=-0.3:0", "level=0.1", "step=4", "map=plasma")
    run("solve", *MEMBRANES, *view, *SIZE, "--png", "first.png", "--figure", "first.pdf")
    run("solve", "first.png", "--png", "second.png")
    run("solve", "first.pdf", "--png", "third.png")
    run("solve", *MEMBRANES, *SIZE, "--png", "plain.png")
    first = pixels("first.png", size="100%")
    assert first == pixels("second.png", size="100%") == pixels("third.png", size="100%")
    assert first != pixels("plain.png", size="100%")
    run("solve", *ROPES, "--png", "ropes.svg")
    assert run_json("solve", "ropes.svg")["energy"] == run_json("solve", *ROPES)["energy"]


def frames_of(path):
    output("convert", path, "-coalesce", "frame-%02d.png")
    frames = sorted(Path().glob("frame-*.png"))
    images = [pixels(frame) for frame in frames]
    for frame in frames:
        frame.unlink()
    return images


def test_gif_ends_on_the_figure():
    view = views("scale=3", "range=0:60")
    run("solve", *ROPES, *SHORT, *view, "--movie", "load.gif", "--png", "end.png")
    frames = frames_of("load.gif")
    assert len(frames) == 5 and len(set(frames)) == 5
    end = pixels("end.png")
    assert difference(frames[-1], end) < 1 < difference(frames[0], end)


def test_every_animation_moves():
    for subject, what, count in [(ROPES, "level", 5), (MEMBRANES, "turn", 5)]:
        run("solve", *subject, *SHORT, "--movie", "movie.gif", "--animate", what)
        assert len(set(frames_of("movie.gif"))) == count

    # A value with no solution gets a frame that says so.
    slider = settings("parameters.e=1 in [0, 2]", "material.young=5000*e")
    run("solve", *ROPES, *slider, "--size", "240x180", *views("movie-seconds=0.3"),
        "--movie", "sweep.gif", "--animate", "e")
    blank, soft, stiff = frames_of("sweep.gif")
    assert sum(blank) > sum(soft) and soft != stiff


def test_mp4():
    run("solve", *ROPES, "--size", "321x241", *views("movie-seconds=0.2"), "--movie", "a b.mp4",
        "--png", "end.png")
    report = output("ffprobe", "-v", "error", "-show_streams", "-of", "json", "a b.mp4")
    (stream,) = json.loads(report)["streams"]
    assert (stream["width"], stream["height"], stream["pix_fmt"]) == (320, 240, "yuv420p")
    assert stream["codec_name"] == "h264"
    output("ffmpeg", "-sseof", "-0.2", "-i", "a b.mp4", "-frames:v", "1", "last.png")
    assert difference(pixels("last.png"), pixels("end.png", "-crop", "320x240+0+0", "+repage")) < 2.5


def with_ffmpeg(script):
    """The variables under which this script stands in for ffmpeg."""
    Path("ffmpeg").write_text(f"#!/bin/sh\n{script}\n")
    Path("ffmpeg").chmod(0o700)
    return {"PATH": str(Path.cwd())}


def test_a_missing_or_failing_ffmpeg():
    movie = ["solve", *ROPES, *SHORT, "--movie", "m.mp4"]
    assert "not installed" in run(*movie, status=1, variables={"PATH": str(Path.cwd())}).stderr
    for script, words in [
        ("echo no libavcodec >&2; exit 127", "cannot start: no libavcodec"),
        ("echo ' V..... mpeg4  MPEG-4 part 2'", "H.264"),
        ("echo ' V..... libx264  H.264'; test $2 = -encoders", "could not encode"),
    ]:
        assert words in run(*movie, status=1, variables=with_ffmpeg(script)).stderr, script
    assert not Path("m.mp4").exists()


def test_the_encoder_is_one_that_ffmpeg_has():
    script = f"""test $2 = -encoders && echo ' V..... libopenh264  H.264' && exit
        echo "$@" > asked; for last; do :; done
        exec {shutil.which("ffmpeg")} -f rawvideo -video_size 240x180 -pixel_format bgr0 -i - "$last" """
    run("solve", *ROPES, *SHORT, "--movie", "m.mp4", variables=with_ffmpeg(script))
    assert "-c:v libopenh264" in Path("asked").read_text()


def test_a_movie_that_does_not_fit_leaves_the_old_one():
    movie = ["solve", *ROPES, *SHORT, "--movie", "m.mp4"]
    run(*movie)
    old = Path("m.mp4").read_bytes()
    for limit in 2048, len(old) - 100:
        run(*movie, status=1, variables={"MESA_SHADER_CACHE_DISABLE": "true"},
            preexec_fn=functools.partial(resource.setrlimit, resource.RLIMIT_FSIZE, (limit, limit)))
        assert Path("m.mp4").read_bytes() == old


def test_opengl_3_2_draws_the_same():
    old = {"MESA_GL_VERSION_OVERRIDE": "3.2", "MESA_GLSL_VERSION_OVERRIDE": "150",
           "MESA_GLES_VERSION_OVERRIDE": "2.0"}
    run("solve", *MEMBRANES, *SIZE, "--png", "old.png", variables=old)
    run("solve", *MEMBRANES, *SIZE, "--png", "new.png")
    assert difference(pixels("old.png"), pixels("new.png")) < 0.1


def test_a_refused_shader_is_reported():
    Path("wrong").write_text("void main() { nonsense; }\n")
    overlay = f"/org/bulktrace/BulkTrace/shaders/surface.frag={Path.cwd()}/wrong"
    done = run("solve", *MEMBRANES, "--png", "p.png", status=1, variables={"G_RESOURCE_OVERLAYS": overlay})
    assert "refused the surface shader" in done.stderr and not Path("p.png").exists()


def test_refusals():
    for arguments, words in [
        ("--figure f.jpg", ".svg or .pdf"),
        ("--movie m.avi", ".gif or .mp4"),
        ("--movie m.gif --animate turn", "only membranes"),
        ("--movie m.gif --animate nothing", "load, level, turn"),
        ("--animate level", "--movie"),
        ("--png p.png --view mesh", "NAME=VALUE"),
        ("--png p.png --view mush=true", "mush"),
        ("--png p.png --view field=uz", "uz"),
        ("--png p.png --view level=7", "7"),
        ("--png p.png --view level=1,000", "ambiguous"),
        ("--png p.png --view picture-text=0.1", "from 4 to 40"),
    ]:
        assert words in run("solve", *ROPES, *arguments.split(), status=2).stderr, arguments
    assert not list(Path().iterdir())


def test_profile_has_each_members_forces():
    run("solve", problem("case1"), "--csv", "profile.csv", "--count", "3")
    for row in csv.DictReader(open("profile.csv")):
        assert_close(float(row["load_y"]), -100 * float(row["undeformed_measure"]), 1e-5)
        assert_close(float(row["reaction_rim_y"]), -float(row["load_y"]), 1e-3)


harness.main(globals())
