"""The exported files, read back by VTK itself and by meshio."""
import functools
import math
import random
from pathlib import Path
from xml.etree import ElementTree

import meshio
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from harness import assert_close, main, problem, run, run_json, settings

TYPES = {"triangle": 69, "quadrilateral": 70, "tetrahedron": 71, "hexahedron": 72, "prism": 73}
BOX = """[problem]
dimension = {dimension}
[domain]
left = -x
right = x - 1
{sides}
[levelset]
phi = y
min = 0
max = 1
[material]
young = 1
[prescribed]
ux = ((1 + x + 2*y + 3*{z})/10)^{order}
[mesh]
element = {element}
order = {order}
size = 1
"""


def read(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    assert reader.GetOutput().GetNumberOfCells() > 0
    return reader.GetOutput()


def check_cells(element, order):
    """A polynomial of the cells' degree comes back only if every node is in its place."""
    is_flat = TYPES[element] < 71
    Path("box.btrace").write_text(BOX.format(
        dimension=2 if is_flat else 3, sides="" if is_flat else "front = -z\nback = z - 1",
        z=0 if is_flat else "z", order=order, element=element))
    result = run_json("solve", "box.btrace", "--vtu", "box.vtu")
    grid = read("box.vtu")
    assert grid.GetNumberOfCells() == result["elements"] == len(meshio.read("box.vtu").cells[0])
    displacement = grid.GetPointData().GetArray("displacement")
    generator = random.Random(1)
    for index in range(min(grid.GetNumberOfCells(), 12)):
        cell = grid.GetCell(index)
        assert cell.GetCellType() == TYPES[element]
        point, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), [generator.uniform(0, 1 / 3) for _ in range(3)], point,
                              weights)
        value = sum(weight * displacement.GetComponent(cell.GetPointId(n), 0)
                    for n, weight in enumerate(weights))
        assert_close(value, ((1 + point[0] + 2 * point[1] + 3 * point[2]) / 10) ** order, 1e-7)


def check_orders(element):
    for order in 1, 2, 3, 5, 8:
        check_cells(element, order)


def test_fields():
    result = run_json("solve", problem("case3"), "--vtu", "a.vtu")
    data = read("a.vtu").GetPointData()
    for name, components in {"displacement": 3, "phi": 1, "von_mises": 1, "cauchy_stress": 9}.items():
        assert data.GetArray(name).GetNumberOfComponents() == components
    assert_close(data.GetArray("displacement").GetRange(-1)[1], result["max_displacement"], 0.02)
    assert_close(data.GetArray("von_mises").GetRange()[1], result["max_von_mises"], 0.02)


def test_level_sets_are_deformed():
    result = run_json("solve", problem("case1"), "--levels-vtu", "a.vtu", "--count", "3",
                      "--level", "0")
    mesh = meshio.read("a.vtu")
    phi = mesh.point_data["phi"]
    assert len(set(phi)) == 3
    length = sum(math.dist(mesh.points[a], mesh.points[b])
                 for a, b in mesh.cells_dict["line"] if abs(phi[a]) < 1e-9)
    assert_close(length, result["levels"][0]["measure"], 1e-4)
    run("solve", problem("case3"), *settings("mesh.tolerance=1e-2"), "--levels-vtu", "b.vtu")
    assert read("b.vtu").GetCellType(0) == 5


def test_load_steps():
    Path("out").mkdir()
    run("solve", problem("case1"), "--pvd", 'out/R&D "<1>".pvd')
    steps = list(ElementTree.parse('out/R&D "<1>".pvd').iter("DataSet"))
    assert [round(float(step.get("timestep")), 9) for step in steps] == [k / 10 for k in range(1, 11)]
    stresses = [read("out/" + step.get("file")).GetPointData().GetArray("von_mises").GetRange()[1]
                for step in steps]
    assert stresses == sorted(set(stresses))


main(globals() | {f"test_{element}": functools.partial(check_orders, element) for element in TYPES})
