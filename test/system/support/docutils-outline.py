"""Prints, as JSON, the blocks that docutils finds in each RST file named on the command line."""
import json
import sys

from docutils import core, nodes
from docutils.parsers.rst import Directive, directives, roles


class AnyOption(dict):
    def __missing__(self, name):
        return directives.unchanged

    def __bool__(self):
        return True


class Skipped(Directive):
    """Stands in for a directive whose content is not compared."""

    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True
    option_spec = AnyOption()

    def run(self):
        return []


class Nested(Skipped):
    def run(self):
        node = nodes.container()
        # Titles inside start their levels anew.
        memo = self.state.memo
        outer = memo.title_styles, memo.section_level
        memo.title_styles, memo.section_level = [], 0
        self.state.nested_parse(self.content, self.content_offset, node, match_titles=True)
        memo.title_styles, memo.section_level = outer
        return [node]


class Code(Skipped):
    def run(self):
        return [nodes.literal_block(text="\n".join(self.content))]


def role(name, raw, text, *rest):
    return [nodes.literal(text=text.split(" <")[0].split("\n<")[0])], []


for name in ["kernel-doc", "toctree", "include", "raw", "contents", "highlight", "tabularcolumns"]:
    directives.register_directive(name, Skipped)
for name in ["only", "flat-table", "list-table", "c:function", "c:macro", "c:type"]:
    directives.register_directive(name, Nested)
for name in ["code-block", "code"]:
    directives.register_directive(name, Code)
for name in ["c:func", "c:type", "c:data", "c:macro", "c:struct", "c:member", "ref", "doc", "file"]:
    roles.register_local_role(name, role)

LEFT_OUT = (nodes.system_message, nodes.table, nodes.substitution_definition, nodes.comment)
PROSE = (nodes.paragraph, nodes.term, nodes.field_name, nodes.line_block, nodes.attribution)


def outline(node, blocks):
    if isinstance(node, LEFT_OUT):
        return blocks
    if isinstance(node, (nodes.literal_block, nodes.doctest_block)):
        blocks.append(["code", node.astext()])
    elif isinstance(node, nodes.title):
        blocks.append(["heading", node.astext()])
    elif isinstance(node, PROSE):
        blocks.append(["paragraph", node.astext()])
    else:
        if isinstance(node, nodes.enumerated_list):
            blocks.append(["numbers", f"{node.get('start', 1)}+{len(node.children)}"])
        for child in node.children:
            outline(child, blocks)
    return blocks


SETTINGS = dict(
    _disable_config=True, report_level=5, halt_level=5, doctitle_xform=False, docinfo_xform=False
)
pages = [open(path, encoding="utf-8").read() for path in sys.argv[1:]]
trees = [core.publish_doctree(page, settings_overrides=SETTINGS) for page in pages]
json.dump([outline(tree, []) for tree in trees], sys.stdout)
