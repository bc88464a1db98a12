"""The filter, the gallery and the reader, with the commands that the XML names.

The number of phases is known only after the solve, and ParaView asks for time steps before it asks for data.
So the solve runs in RequestInformation, and RequestData only takes a snapshot. Bad input leaves the outputs
empty and still returns 1, so that filters downstream drop their old data. An empty text arrives as None.
"""
from __future__ import annotations

from typing import Any

from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkStringArray, vtkTimeStamp
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

import strata

from . import client, ranks
from .job import Job
from .messages import FAILURES, complain, warn

MESH_PORT, HISTORY_PORT = 0, 1


def announce_phases(output: Any, times: list[float]) -> None:
    for key in (Pipeline.TIME_DEPENDENT_INFORMATION(), Pipeline.TIME_STEPS(), Pipeline.TIME_RANGE()):
        output.Remove(key)
    if times:
        output.Set(Pipeline.TIME_STEPS(), times, len(times))
        output.Set(Pipeline.TIME_RANGE(), [0.0, times[-1]], 2)


def wants_history_only(request: Any) -> bool:
    return bool(request.Get(Pipeline.FROM_OUTPUT_PORT()) == HISTORY_PORT)


def phase_of(data: Any) -> float:
    """Of the solve that made the data, or -1."""
    phase = data and data.GetFieldData().GetArray("phase")
    return float(phase.GetRange()[1]) if phase and data.GetFieldData().HasArray("stop_reason") else -1


class Algorithm(VTKPythonAlgorithmBase):  # type: ignore[misc]
    def __init__(self, inputs: int) -> None:
        super().__init__(nInputPorts=inputs, nOutputPorts=2)
        self._options: dict[str, str] = {}
        self._phases_as_time = True
        self._job, self._begun = Job(), vtkTimeStamp()
        self._results, self._is_reported = "", False
        self.SetProgressText("Adaptive FEM")
        client.adopt_new_proxies()

    def _pose(self, job: Job, data: Any) -> None:
        """Gives a new job its options and its domain."""
        raise NotImplementedError

    def _set(self, name: str, value: object) -> None:
        if getattr(self, name) != value:
            setattr(self, name, value)
            self.Modified()

    def SetOption(self, name: str, value: str | None) -> None:
        self._set("_options", {**self._options, name: value or ""})

    def SetNumber(self, name: str, value: float) -> None:
        self.SetOption(name, f"{value:.15g}")

    def SetPhasesAsTime(self, value: int) -> None:
        self._set("_phases_as_time", bool(value))

    def GetStopReason(self) -> str:
        if not self._job.is_solved:
            return "not solved yet"
        return self._job.run.stop_reason if self._job.run else "error"

    def GetResults(self) -> str:
        return self._results

    def _apply_options(self, job: Job) -> None:
        """A default changes nothing, so a problem of the gallery keeps what its file says."""
        defaults = {(name, option.default) for name, option in strata.options().items()}
        for name, value in sorted(self._options.items() - defaults):
            job.problem[name] = value

    def _input(self) -> Any:
        return self.GetInputDataObject(0, 0) if self.GetNumberOfInputPorts() else None

    def _begin(self) -> None:
        self._job, self._is_reported = Job(), False
        with self._job.attempt():
            self._pose(self._job, self._input())
        self._begun.Modified()

    def _show_progress(self, progress: strata.Progress) -> bool:
        self.UpdateProgress(progress.fraction)
        return bool(self.GetAbortExecute())

    def _solve(self) -> None:
        if not self._job.is_solved:
            self.SetAbortExecute(0)
            with client.progress_bar():
                self._job.solve(self._show_progress)
                self.UpdateProgress(1)

    def _report(self) -> None:
        """Not in RequestInformation, which also runs before the first Apply."""
        if self._is_reported or ranks.own() > 0:
            return
        job, self._is_reported = self._job, True
        lines = [str(job.run)] * bool(job.phases) + [f"error: {job.failure}"] * bool(job.failure)
        self._results = "\n".join(lines + [f"warning: {text}" for text in job.warnings()])
        for text in job.warnings():
            warn(text)
        if job.failure:
            complain(job.failure)

    def FillOutputPortInformation(self, port: int, info: Any) -> int:
        info.Set(vtkDataObject.DATA_TYPE_NAME(), "vtkUnstructuredGrid" if port == MESH_PORT else "vtkTable")
        return 1

    def ProcessRequest(self, request: Any, inputs: Any, outputs: Any) -> Any:
        if request.Has(Pipeline.REQUEST_DATA_NOT_GENERATED()) and wants_history_only(request):
            outputs.GetInformationObject(MESH_PORT).Set(Pipeline.DATA_NOT_GENERATED(), 1)
        return super().ProcessRequest(request, inputs, outputs)

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        mesh, history = map(outputs.GetInformationObject, (MESH_PORT, HISTORY_PORT))
        for output in mesh, history:
            output.Set(self.CAN_HANDLE_PIECE_REQUEST(), 1)
        self._job = Job()
        if not self._phases_as_time and self._input() is not None:
            return 1  # the input's time steps have been passed on
        self._begin()
        can_wait = not self._phases_as_time or self._job.has_one_phase()
        if not can_wait:
            self._solve()
        count = 0 if not self._phases_as_time else 1 if can_wait else self._job.phases
        announce_phases(mesh, [self._job.problem.time_of(phase) for phase in range(count)])
        announce_phases(history, [])
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        if not self._phases_as_time and self._input() is not None:
            if not self._job.is_solved or self._input().GetUpdateTime() > self._begun.GetMTime():
                self._begin()
        self._solve()
        self._report()
        self._job.fill_table(vtkDataObject.GetData(outputs, HISTORY_PORT))
        if wants_history_only(request):
            return 1
        output, phase = outputs.GetInformationObject(MESH_PORT), self._job.phases - 1
        if self._phases_as_time and output.Has(Pipeline.UPDATE_TIME_STEP()):
            phase = self._job.phase_at(output.Get(Pipeline.UPDATE_TIME_STEP()))
        grid = vtkDataObject.GetData(output)
        try:
            self._job.fill_grid(phase, grid)
        except FAILURES as cause:
            grid.Initialize()
            complain(cause)
        if self._phases_as_time and phase >= 0:
            grid.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), self._job.problem.time_of(phase))
        return 1


class Solve(Algorithm):
    def __init__(self) -> None:
        self._problem_file = self._names = ""
        self._input_has_phases = False  # its time steps are those of another solve
        super().__init__(inputs=1)

    def SetProblemFile(self, path: str | None) -> None:
        """Only a file that the client failed to load stays set, and its failure is reported here."""
        self._set("_problem_file", path or "")

    def GetAvailableNames(self) -> str:
        return self._names

    def _warn_of_input(self, domain: strata.Domain, data: Any) -> None:
        steps, phase = self.GetInputInformation().Length(Pipeline.TIME_STEPS()), phase_of(data)
        if self._phases_as_time and not self._input_has_phases and steps > 1:
            domain.add_warning(
                "the input is taken at its first time step; with Phases As Time off, each is solved"
            )
        is_frame = phase >= 0 and data.GetFieldData().HasArray("time")
        if self._phases_as_time and self._input_has_phases and is_frame:
            domain.add_warning(
                "the input is taken at its last frame; with Phases As Time off, each is solved"
            )
        if not self._phases_as_time and 0 <= phase < steps - 1 and not is_frame:
            domain.add_warning(
                "the input is an early phase of another solve; for its last, turn Phases As Time off there"
            )
        if phase >= 0 and data.GetFieldData().GetAbstractArray("stop_reason").GetValue(0) == "error":
            domain.add_warning("the input is the last phase of a solve that failed")

    def _pose(self, job: Job, data: Any) -> None:
        self._names = ""
        job.take_input(data)
        self._names = job.domain.names if job.domain else ""
        if job.domain:
            self._warn_of_input(job.domain, data)
        self._apply_options(job)
        if self._problem_file:
            job.problem.load(self._problem_file)

    def FillInputPortInformation(self, port: int, info: Any) -> int:
        """Naming composite data keeps the pipeline from running the filter on one block at a time."""
        info.Set(self.INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet")
        info.Append(self.INPUT_REQUIRED_DATA_TYPE(), "vtkCompositeDataSet")
        return 1

    def _update_input(self, inputs: Any, has_phases: bool) -> None:
        self._input_has_phases = has_phases
        self.RequestUpdateExtent(None, inputs, None)
        connection = self.GetInputConnection(0, 0)
        connection.GetProducer().Update(connection.GetIndex())

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        if self._phases_as_time:
            self._update_input(inputs, has_phases=False)
            self._update_input(inputs, has_phases=bool(ranks.broadcast(phase_of(self._input()) == 0)))
        return super().RequestInformation(request, inputs, outputs)

    def RequestUpdateExtent(self, request: Any, inputs: Any, outputs: Any) -> int:
        """The request is the same whatever is asked of this filter, so that the input is not made twice."""
        wanted = inputs[0].GetInformationObject(0)
        wanted.Set(Pipeline.UPDATE_PIECE_NUMBER(), ranks.own())
        wanted.Set(Pipeline.UPDATE_NUMBER_OF_PIECES(), ranks.count())
        wanted.Set(Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS(), int(ranks.count() > 1))
        if wanted.Has(Pipeline.WHOLE_EXTENT()):
            wanted.Set(Pipeline.UPDATE_EXTENT(), wanted.Get(Pipeline.WHOLE_EXTENT()), 6)
        if self._phases_as_time and wanted.Has(Pipeline.TIME_RANGE()):  # a phase is no time of the input's
            wanted.Set(Pipeline.UPDATE_TIME_STEP(), wanted.Get(Pipeline.TIME_RANGE())[self._input_has_phases])
        elif self._phases_as_time:
            wanted.Remove(Pipeline.UPDATE_TIME_STEP())
        return 1


class Gallery(Algorithm):
    def __init__(self) -> None:
        self._problem = self._description = ""
        self._problems = vtkStringArray()
        for name in strata.gallery():
            self._problems.InsertNextValue(name)
        super().__init__(inputs=0)

    def SetProblem(self, name: str | None) -> None:
        self._set("_problem", name or "")

    def GetProblems(self) -> Any:
        return self._problems

    def GetDescription(self) -> str:
        return self._description

    def _pose(self, job: Job, data: Any) -> None:
        self._description = ""
        job.problem.load_gallery(self._problem)
        self._description = f"{strata.gallery()[self._problem]}\n{job.problem.formulas}"
        job.domain = job.problem.read_domain()
        self._apply_options(job)


class MeshReader(VTKPythonAlgorithmBase):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(nInputPorts=0, outputType="vtkUnstructuredGrid")
        self._path = ""

    def SetFileName(self, path: str | None) -> None:
        self._path = path or ""
        self.Modified()

    def CanReadFile(self, path: str | None) -> int:
        return int(strata.Domain.can_read(path or ""))

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        try:
            domain = strata.Domain.read(self._path)
            for text in domain.warnings:
                warn(text)
            vtkDataObject.GetData(outputs).ShallowCopy(domain.to_vtk())
        except FAILURES as cause:
            complain(cause)
        return 1
