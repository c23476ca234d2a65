"""The office's pages of students' names: each course's class lists, and a list of everyone."""

from collections import defaultdict
from functools import partial
from urllib.parse import quote

from jinja2 import Environment

from pipeline.publishing.folder import Files, file_of
from pipeline.publishing.owners import Owner, natural
from pipeline.publishing.plan_pages import Link, Pages


def class_list_files(templates: Environment, pages: Pages) -> Files:
    """The board of `pages` must name its students."""
    board, files, courses = pages.board, Files(), []
    for course in sorted(board.sections, key=natural):
        owner = Owner("course", course)
        name = file_of(owner, ".html").removeprefix("courses/")
        files[f"class-lists/{name}"] = partial(_class_lists, templates, pages, owner)
        courses.append(Link(pages.full_name(owner), quote(name)))
    in_group: dict[str, list[Link]] = defaultdict(list)
    for name in sorted(board.named, key=natural):
        in_group[board.students.group_of.get(name, "")].append(pages.links[board.named[name]])
    groups = sorted(in_group.items(), key=lambda item: (not item[0], natural(item[0])))
    everyone = templates.get_template("students.html")
    files["class-lists/index.html"] = partial(everyone.render, courses=courses, groups=groups, root="../")
    return files


def _class_lists(templates: Environment, pages: Pages, course: Owner) -> str:
    sections = [
        (row, pages.linked("student", sorted(row.students, key=natural)))
        for row in pages.board.sections[course.name]
    ]
    return templates.get_template("class_lists.html").render(course=course, sections=sections, root="../")
