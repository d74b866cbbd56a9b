"""The export's file browser, its options and its progress."""
import os
import re
from typing import TYPE_CHECKING, Optional

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty
from bpy.types import Context, Event, Image, Operator

from . import choices, images, selection
from .bridge import ExportError, Triangles
from .job import Job

POLL_SECONDS = 0.1
NOT_IN_FILE_NAMES = re.compile(r'[\\/:*?"<>|]')
# Newer versions warn of a path that starts with "//", unless its property says that it takes one.
PATH_OPTIONS = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()

PAGE_ITEMS = [
    ("SINGLE", "Single Image", "One texture"),
    ("STACK", "Vertical Stack", "Cut the image into the pages of a texture array"),
    ("SERIES", "Numbered Images", "Make a texture array of Lightmap_0, Lightmap_1 and so on"),
]


def format_items(operator: Operator, _context: Context) -> list[choices.Item]:
    return choices.FORMAT_ITEMS[operator.engine, operator.platform]


def keep_format_valid(operator: Operator, context: Context) -> None:
    if operator.format not in {item[0] for item in format_items(operator, context)}:
        operator.format = choices.DEFAULT_FORMAT


def find_image(name: str, context: Context) -> Optional[Image]:
    return bpy.data.images.get(name) if name else getattr(context, "edit_image", None)


class ExportLightmap(Operator):
    """Compress this lightmap to a GPU format"""

    bl_idname = "image.export_lightmap"
    bl_label = "Export Lightmap"
    bl_options = {"PRESET"}

    if TYPE_CHECKING:
        filepath: str
        image: str
        use_selection: bool

    # Blender takes properties from the annotations. Written as such, they would not be types.
    __annotations__ = {
        "filepath": StringProperty(subtype="FILE_PATH", options=PATH_OPTIONS),
        "check_existing": BoolProperty(default=True, options={"HIDDEN"}),
        "filter_glob": StringProperty(
            default=";".join(f"*{each}" for each in choices.EXTENSIONS), options={"HIDDEN"}),
        "image": StringProperty(
            name="Image", description="The image's name; by default the one in the editor",
            options={"HIDDEN", "SKIP_SAVE"}),
        "engine": EnumProperty(name="Engine", items=choices.ENGINE_ITEMS, update=keep_format_valid),
        "platform": EnumProperty(
            name="Platform", items=choices.PLATFORM_ITEMS, update=keep_format_valid),
        "format": EnumProperty(name="Format", items=format_items),
        "quality": EnumProperty(
            name="Quality", items=choices.QUALITY_ITEMS, default=choices.QUALITY["default"]),
        "settings": StringProperty(
            name="Options", description="Options of the format, such as: scale=8 gamma=2.2"),
        "pages": EnumProperty(name="Pages", items=PAGE_ITEMS),
        "page_count": IntProperty(name="Count", default=2, min=1),
        "use_selection": BoolProperty(
            name="Selected Objects", options={"SKIP_SAVE"},
            description="The lightmap is drawn on these: spend the bits on what they show, and "
                        "stitch their seams. Select all that share it"),
        "uv_map": StringProperty(
            name="UV Map", description="The lightmap's; by default each object's active one"),
        "mips": BoolProperty(
            name="Mipmaps", description="Filtered in linear light and by coverage"),
        "pad": BoolProperty(
            name="Pad", description="Extend the edges to a size that the format and WebGL take"),
        "flip": BoolProperty(
            name="Flip", description="Store the bottom row first, for engines whose V points up"),
        "sidecar": BoolProperty(
            name="Sidecar", description="Also write the decode parameters as a .json"),
    }

    def format_id(self) -> str:
        return choices.format_id(self.engine, self.platform, self.format)

    def extensions(self) -> list[str]:
        return choices.extensions_of(self.engine, self.format_id())

    def draw(self, _context: Context) -> None:
        layout = self.layout
        layout.use_property_split = True
        layout.use_property_decorate = False
        for name in ("engine", "platform", "format", "quality", "settings", "pages"):
            layout.prop(self, name)
        if self.pages == "STACK":
            layout.prop(self, "page_count")
        layout.column(heading="Mesh").prop(self, "use_selection")
        if self.use_selection:
            layout.prop(self, "uv_map")
        switches = layout.column(heading="Texture")
        for name in ("mips", "pad", "flip", "sidecar"):
            switches.prop(self, name)
        layout.label(text="Saves as " + " ".join(self.extensions()), icon="INFO")

    def check(self, _context: Context) -> bool:
        """Gives the name an extension that suits the format, as it is typed."""
        before = self.filepath
        stem, extension = os.path.splitext(before)
        suitable = self.extensions()
        if not suitable or not os.path.basename(before) or extension.lower() in suitable:
            return False
        self.filepath = (stem if extension.lower() in choices.EXTENSIONS else before) + suitable[0]
        return True

    def invoke(self, context: Context, _event: Event) -> set[str]:
        image = find_image(self.image, context)
        if not image:
            return self.fail("There is no image to export")
        self.image = image.name
        if not self.properties.is_property_set("use_selection"):
            self.use_selection = selection.were_baked_into(
                image, selection.selected_meshes(context))
        folder = os.path.dirname(self.filepath or images.path_of(image) or bpy.data.filepath)
        stem = os.path.splitext(image.name)[0] if image.filepath else image.name
        self.filepath = os.path.join(folder, NOT_IN_FILE_NAMES.sub("_", stem) + ".ktx2")
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def flags(self, pages: list[Image]) -> list[str]:
        flags = ["--platform", self.platform, "--quality", self.quality,
                 "--input-encoding", images.encoding_of(pages[0])]
        if primaries := images.primaries_of(pages[0]):
            flags += ["--input-primaries", primaries]
        if self.engine != choices.NO_ENGINE:
            flags += ["--engine", self.engine]
        if self.format != choices.DEFAULT_FORMAT:
            flags += ["--format", self.format]
        flags += [f"--set={each}" for each in self.settings.split()]
        flags += [f"--{name}" for name in ("mips", "pad", "flip", "sidecar") if getattr(self, name)]
        if self.pages != "SINGLE":
            flags += ["--layers", str(self.page_count if self.pages == "STACK" else len(pages))]
        return flags

    def triangles(self, context: Context, pages: list[Image]) -> Triangles:
        if not self.use_selection:
            return Triangles()
        # Debian's Blender may lack NumPy, and all else works without it.
        try:
            from . import meshes
        except ModuleNotFoundError as error:
            raise ExportError("Selected Objects needs NumPy; install that, or untick it") from error
        objects = selection.selected_meshes(context)
        if not objects:
            raise ExportError("No mesh is selected; select those that the lightmap is drawn on, "
                              "or turn off Selected Objects")
        return meshes.triangles_of(context, objects, self.uv_map, pages,
                                   self.page_count if self.pages == "STACK" else 1)

    def new_job(self, context: Context) -> Job:
        image = find_image(self.image, context)
        if not image:
            raise ExportError(f"There is no image {self.image or 'to export'}")
        pages = images.series_of(image) if self.pages == "SERIES" else [image]
        output = bpy.path.abspath(self.filepath)
        images.check_not_source(pages, output)
        return Job(images.stack_pixels(pages), self.triangles(context, pages), self.flags(pages),
                   output)

    def execute(self, context: Context) -> set[str]:
        try:
            self.job = self.new_job(context)
        except ExportError as error:
            return self.fail(str(error))
        # A script expects the file to be there when the call returns.
        if not self.options.is_invoke or bpy.app.background:
            self.job.run()
            return self.report_end()
        self.job.start()
        self.timer = context.window_manager.event_timer_add(POLL_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        if event.type == "ESC":
            self.job.is_cancelled = True
            return {"RUNNING_MODAL"}
        if self.job.is_alive():
            context.workspace.status_text_set(
                f"Exporting the lightmap: {self.job.done:.0%}. Esc cancels.")
            return {"PASS_THROUGH"}
        self.cancel(context)
        return self.report_end()

    def cancel(self, context: Context) -> None:
        """Blender also calls this when it quits, loads a file, or closes the file browser."""
        if not hasattr(self, "timer"):
            return
        self.job.is_cancelled |= self.job.is_alive()
        self.job.join()
        context.window_manager.event_timer_remove(self.timer)
        context.workspace.status_text_set(None)

    def fail(self, message: str) -> set[str]:
        self.report({"ERROR"}, message)
        return {"CANCELLED"}

    def report_end(self) -> set[str]:
        result = self.job.result
        if not result and self.job.is_cancelled:
            self.report({"INFO"}, "Cancelled. Nothing was written.")
            return {"CANCELLED"}
        if not result:
            return self.fail(self.job.failure)
        seams = (f", seams {result['source_seam']:.5f} to {result['seam']:.5f}"
                 if "seam" in result else "")
        self.report({"INFO"}, f"Exported {os.path.basename(self.job.output)}: {result['format']}, "
                    f"{result['bytes'] / 1024:.0f} KiB, error {result['display']:.5f}{seams}")
        for warning in result["warnings"]:
            self.report({"WARNING"}, warning)
        if "code" in result:
            self.keep_lines(result["code"] + "\n" + result["notes"])
        return {"FINISHED"}

    def keep_lines(self, lines: str) -> None:
        """A report cannot be copied from, so the engine's lines go into a text of the file."""
        name = f"{os.path.basename(self.job.output)}.txt"
        text = bpy.data.texts.new(name)
        text.from_string(lines)
        self.report({"INFO"}, f"The lines that load it are in the Text Editor, as {text.name}")
