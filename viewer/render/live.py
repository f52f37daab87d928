"""Frames for the window: none is drawn twice, and each is timed.

When they miss the budget, two things are built in the background: a reduced mesh to draw while
the model moves, and clusters that let a full frame skip what is hidden.
"""

import statistics
import time
from collections import defaultdict, deque
from dataclasses import replace

from viewer.geometry.clusters import Clusters, clustered_parts
from viewer.geometry.reduce import reduced
from viewer.geometry.surface import Surface
from viewer.job import Job
from viewer.mesh.mesh import Mesh, Part
from viewer.render.gpu_mesh import GpuMesh
from viewer.render.renderer import Renderer
from viewer.render.target import Target
from viewer.scene.camera import Size
from viewer.scene.scene import Scene

FRAME_BUDGET = 1 / 30  # seconds
_SURELY_SLOW = 0.15  # seconds: more than compiling the shaders explains
_FEWEST = 40_000  # triangles: with less, a model stops looking like itself


class LiveView:
    def __init__(self, renderer: Renderer, budget: float = FRAME_BUDGET) -> None:
        self.renderer, self._budget = renderer, budget
        self.drafted = False  # whether the latest frame was a draft
        self._surface: Surface | None = None
        self._reducing: Job[Surface] | None = None
        self._clustering: Job[dict[Part, Clusters]] | None = None
        self._stand_in: GpuMesh | None = None
        self._latest: tuple[Scene, Size, Target] | None = None
        self._full_seconds: deque[float] = deque(maxlen=2)
        self._seconds: defaultdict[tuple[str, bool], deque[float]] = defaultdict(
            lambda: deque(maxlen=31)
        )

    def open(self, mesh: Mesh, surface: Surface) -> None:
        self.renderer.upload(mesh, surface)
        if self._stand_in:
            self._stand_in.release()
        self._surface = surface
        self._reducing = self._clustering = self._stand_in = None
        self._full_seconds.clear()
        self.forget_frames()

    def forget_frames(self) -> None:
        self._seconds.clear()
        self.invalidate()

    def invalidate(self) -> None:
        """Call after the renderer has drawn something else."""
        self._latest = None

    def milliseconds(self, mode: str, moving: bool) -> float | None:
        """The median of the recent frames of this kind."""
        seconds = self._seconds[mode, moving]
        return 1000 * statistics.median(seconds) if seconds else None

    def frame(self, scene: Scene, size: Size) -> Target:
        moving = scene.draft
        # The first frame also compiles shaders, so it takes two slow ones to be sure.
        slow = len(self._full_seconds) == 2 and min(self._full_seconds) > self._budget
        self.drafted = moving and slow
        scene = replace(scene, draft=self.drafted, samples=0 if self.drafted else scene.samples)
        if self._latest and self._latest[:2] == (scene, size):
            return self._latest[2]

        at_rest = scene.model.rest is None  # the aids are made from that shape
        stand_in = self.stand_in() if self.drafted and at_rest else None
        if stand_in is None and at_rest:
            self._take_clusters(scene.model.mesh)
        start = time.perf_counter()
        target = self.renderer.draw(scene, size, stand_in)
        self.renderer.ctx.finish()
        seconds = time.perf_counter() - start

        self._latest = scene, size, target
        self._seconds[scene.mode, moving].append(seconds)
        if not self.drafted:
            self._full_seconds.append(seconds)
            seconds = min(self._full_seconds)
            sure = len(self._full_seconds) == 2 or seconds > _SURELY_SLOW
            if self._surface and sure and seconds > self._budget:
                self._start_lightening(self._surface, seconds)
        return target

    def settle(self) -> None:
        """Wait for the work in the background."""
        if self._clustering:
            self._clustering.result()

    def stand_in(self) -> GpuMesh | None:
        """The reduced mesh, if one was needed and is ready."""
        if self._reducing and self._reducing.done():
            job, self._reducing = self._reducing, None
            self._stand_in = GpuMesh(self.renderer.ctx, job.result())
        return self._stand_in

    def _take_clusters(self, mesh: Mesh) -> None:
        if self._clustering and self._clustering.done():
            job, self._clustering = self._clustering, None
            for part, clusters in job.result().items():
                self.renderer.upload(mesh).regroup(part, clusters)

    def _start_lightening(self, surface: Surface, seconds: float) -> None:
        count = len(surface.triangles) + len(surface.points)
        affordable = max(int(count * self._budget / seconds / 3), _FEWEST)
        if affordable < count / 2:
            self._reducing = Job(lambda: reduced(surface, affordable))
        first = self._reducing

        def cluster() -> dict[Part, Clusters]:
            if first:  # smooth motion is the more urgent
                first.result()
            return clustered_parts(surface)

        self._surface, self._clustering = None, Job(cluster)
