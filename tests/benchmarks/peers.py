"""What F3D and PyVista are timed doing. Each imports only itself, and draws through EGL.

Usage: peers.py f3d|pyvista MODEL PNG, or peers.py pyvista-frames MODEL
"""

import os
import sys
import time

SIZE = (1280, 720)


def f3d_picture(model, png):
    import f3d

    engine = f3d.Engine.create_egl()
    engine.window.size = SIZE
    engine.options["scene.up_direction"] = "+Y"
    engine.scene.add(model)
    engine.window.camera.azimuth(45).elevation(35).reset_to_bounds(0.95)
    engine.window.render_to_image().save(png)


def pyvista_plotter(model):
    os.environ["VTK_DEFAULT_OPENGL_WINDOW"] = "vtkEGLRenderWindow"
    import pyvista

    pyvista.global_theme.multi_samples = 0
    pyvista.global_theme.anti_aliasing = None
    plotter = pyvista.Plotter(off_screen=True, window_size=SIZE)
    actor = plotter.add_mesh(pyvista.read(model))
    plotter.view_vector((1, 1, 1), (0, 1, 0))
    plotter.camera.zoom(1.05)
    return plotter, actor


def pyvista_picture(model, png):
    pyvista_plotter(model)[0].screenshot(png)


def pyvista_frames(model):
    """Prints the median milliseconds of a finished frame, with the model turning."""
    plotter, actor = pyvista_plotter(model)
    actor.origin = actor.center
    plotter.show(auto_close=False)
    seconds = []
    for _ in range(9):
        actor.rotate_y(11.5)
        start = time.perf_counter()
        plotter.render_window.Render()
        plotter.render_window.WaitForCompletion()
        seconds.append(time.perf_counter() - start)
    print(1000 * sorted(seconds)[len(seconds) // 2])


if __name__ == "__main__":
    tasks = {"f3d": f3d_picture, "pyvista": pyvista_picture, "pyvista-frames": pyvista_frames}
    tasks[sys.argv[1]](*sys.argv[2:])
