"""A result's solids as STEP files: one for each part that is made, and one for the assembly."""

import math
import re
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from OCP.gp import gp_Trsf, gp_Vec
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from synth._util.errors import InputError
from synth.model.result import Result
from synth.model.solids import Place, Solid
from synth.report.files import file_name
from synth.report.step_shapes import AXIS, shape_of

_ASSEMBLY = "assembly"
_LONGEST_NAME = 60


def step_files(result: Result) -> dict[str, bytes]:
    """By name. In its own file, a part starts at z = 0."""
    for printer in Message.DefaultMessenger_s().Printers():  # or the kernel prints its statistics
        printer.SetTraceLevel(type(printer.GetTraceLevel()).Message_Fail)
    profiles, shapes = {profile.name: profile for profile in result.profiles}, {}
    for solid in result.solids:
        try:
            shapes[solid.name] = shape_of(solid, profiles, solid.segments[0].start)
        except InputError as error:
            raise InputError(f"{solid.name} cannot be made: {error} Mend the design.") from None
    warning = "INFEASIBLE " * (result.status == "infeasible")
    files: dict[str, bytes] = {}
    for solid in (solid for solid in result.solids if not solid.bought):
        document, tool = _new_document()
        _name(tool.AddShape(shapes[solid.name], False), warning + solid.name)
        files[file_name(solid.name, ".step", files)] = _written(document)
    whole = _assembly(warning + (result.title or _ASSEMBLY), result.solids, shapes)
    return files | {file_name(_ASSEMBLY, ".step", files): _written(whole)}


def _assembly(title: str, solids: Sequence[Solid], shapes: Mapping[str, Any]) -> Any:
    document, tool = _new_document()
    _name(whole := tool.NewShape(), title)
    for solid in (solid for solid in solids if solid.places):
        _name(part := tool.AddShape(shapes[solid.name], False), solid.name)
        for place in solid.places:
            _name(tool.AddComponent(whole, part, _location(solid, place)), solid.name)
    tool.UpdateAssemblies()
    return document


def _location(solid: Solid, place: Place) -> Any:
    placing = gp_Trsf()
    placing.SetRotation(AXIS, math.radians(place.angle))
    placing.SetTranslationPart(gp_Vec(place.x, place.y, place.z + solid.segments[0].start))
    return TopLoc_Location(placing)


def _new_document() -> tuple[Any, Any]:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    return document, XCAFDoc_DocumentTool.ShapeTool_s(document.Main())


def _name(label: Any, name: str) -> None:
    """In plain ASCII, as readers differ in how they take STEP's escapes."""
    plain = re.sub(r"[^\w .,:()+/-]", "_", name, flags=re.ASCII)[:_LONGEST_NAME]
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(plain))


def _written(document: Any) -> bytes:
    writer = STEPCAFControl_Writer()
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)  # readers work these out themselves
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "solid.step")
        is_done = writer.Transfer(document) and writer.Write(str(path))
        if is_done != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise OSError(0, "the CAD kernel could not write to the temporary folder")
        return path.read_bytes()
