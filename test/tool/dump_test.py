# SPDX-License-Identifier: LGPL-2.1-or-later
"""The tool on output of 'media-ctl -p' from the lab, damaged as people paste it."""

import os
import quopri
import re
import tempfile
import textwrap
import unittest
from pathlib import Path

from harness import DATA, ask, for_each, main, padwalk, run

RKISP1 = (DATA / 'rkisp1.txt').read_text()
VIMC = (DATA / 'vimc.txt').read_text()


def read(text, *words, **options):
    return ask(*words, '--from', '-', stdin=text if isinstance(text, bytes) else text.encode(), **options)


def understanding(text):
    """The graph, and the formats as they show in the drawing."""
    drawing = padwalk('graph', '--from', '-', stdin=text if isinstance(text, bytes) else text.encode())
    return read(text, 'paths')['devices'], re.findall(r'\w+/\d+x\d+', drawing.out), drawing.err


def each_line(change):
    return lambda text: ''.join(change(line) + '\n' for line in text.splitlines())


def wrapped(width):
    return each_line(lambda line: '\n'.join(textwrap.wrap(line, width, break_long_words=False, break_on_hyphens=False)))


DAMAGE = {
    'mail quoting': each_line(lambda line: '> > ' + line),
    'indentation': each_line(lambda line: '      ' + line.expandtabs()),
    'lost indentation': each_line(str.strip),
    'blank lines': each_line(lambda line: line + '\n'),
    'wrapped at 72': wrapped(72),
    'wrapped at 40': wrapped(40),
    'wrapped and quoted': lambda text: DAMAGE['mail quoting'](wrapped(60)(text)),
    'quoted-printable': lambda text: quopri.encodestring(text.encode(), quotetabs=False),
    'code fence': lambda text: f'It fails with this:\n\n```console\n$ media-ctl -p\n{text}$ \n```\nAny idea?\n',
    'kernel messages': lambda text: text.replace('\tpad1:', '[   12.345678] rkisp1: CIF_ISP_PIC_SIZE_ERROR\n\tpad1:'),
    'CRLF': lambda text: text.replace('\n', '\r\n'),
    'byte-order mark': lambda text: text.encode('utf-8-sig'),
    'UTF-16': lambda text: text.encode('utf-16'),
    'UTF-16 without a mark': lambda text: text.encode('utf-16-be'),
    'non-breaking spaces': lambda text: text.expandtabs().replace(' ', '\xa0'),
    'streams syntax': lambda text: text.replace('[fmt:', '[stream:0 fmt:').replace(' links)', ' links, 0 routes)'),
    'capital flags': lambda text: text.replace(': Sink', ': SINK,MUST_CONNECT').replace(': Source', ': SOURCE'),
}


class Reading(unittest.TestCase):
    def test_paths_have_entities_and_nodes(self):
        device, = read(RKISP1, 'paths')['devices']
        camera, = device['cameras']
        self.assertEqual((device['driver'], camera['source']), ('rkisp1', 'ov5640 0-003c'))
        self.assertEqual([(path['entities'], path['node']) for path in camera['paths']], [
            (['ov5640 0-003c', 'rkisp1_isp', f'rkisp1_resizer_{name}', f'rkisp1_{name}'], node)
            for name, node in (('mainpath', '/dev/video3'), ('selfpath', '/dev/video4'))])

    @for_each(DAMAGE)
    def test_damage_changes_nothing(self, kind):
        for text in (RKISP1, VIMC):
            self.assertEqual(understanding(DAMAGE[kind](text)), understanding(text))

    def test_several_devices_in_one_file(self):
        devices = read(f'$ media-ctl -d0 -p\n{VIMC}$ media-ctl -d1 -p\n{RKISP1}', 'paths')['devices']
        self.assertEqual([(device['driver'], len(device['cameras'])) for device in devices],
                         [('vimc', 3), ('rkisp1', 1)])

    def test_cut_off_dump_gives_what_is_there_and_a_warning(self):
        result = padwalk('paths', '--from', '-', stdin=RKISP1[:RKISP1.index('- entity 16') + 14].encode())
        self.assertIn('/dev/video3', result.out)
        self.assertIn('warning', result.err)

    def test_dump_may_end_anywhere(self):
        for end in range(0, len(RKISP1), 97):
            result = padwalk('list', '--from', '-', stdin=RKISP1[:end].encode(), status=None)
            self.assertIn(result.returncode, (0, 6))
            self.assertTrue(result.err, f'no word about the end at {end}')

    def test_unreadable_line_is_named(self):
        broken = RKISP1.replace('<- "rkisp1_csi":1 []', '<- "rkisp1_csi":one []')
        self.assertIn('line 20', padwalk('list', '--from', '-', stdin=broken.encode(), status=6).err)

    def test_other_files_are_refused(self):
        for content in (b'', b'hello\n', os.urandom(4096)):
            self.assertIn('standard input', padwalk('list', '--from', '-', stdin=content, status=6).err)

    def test_says_what_a_dump_cannot_tell(self):
        for words in (['formats'], ['pads'], ['report'], ['explain', 1, 'yuyv', '640x480']):
            self.assertIn('padwalk report', padwalk(*words, '--from', DATA / 'vimc.txt', status=6).err)


class Checking(unittest.TestCase):
    def test_sound_setup_passes(self):
        self.assertTrue(read(RKISP1, 'check')['ok'])

    def test_mismatch_names_the_link_both_values_and_a_command(self):
        broken = RKISP1.replace('SBGGR8_1X8/2592x1944@', 'SBGGR8_1X8/1280x720@')
        problem = read(broken, 'check', status=1)['pipelines'][0]['problems'][0]
        self.assertRegex(problem['link'], 'ov5640.* -> .rkisp1_isp')
        self.assertEqual([problem[key] for key in ('attribute', 'sourceValue', 'sinkValue')],
                         ['size', '1280x720', '2592x1944'])
        self.assertRegex(problem['command'], 'media-ctl.*"rkisp1_isp":0.*1280x720')

    def test_script_sets_the_links_to_the_named_node(self):
        script = ' '.join(read(RKISP1, 'script', 'OV56', '--node', '/dev/video4')['commands'])
        self.assertRegex(script, r'"rkisp1_isp":2 ?-> ?"rkisp1_resizer_selfpath":0 ?\[1\]')


class Names(unittest.TestCase):
    NAME = "a'$(touch x)`touch x`;\\<b>&\x9b2J\x07 %s"

    def setUp(self):
        self.dump = RKISP1.replace('ov5640 0-003c', self.NAME).replace('0 [ENABLED]', '0 []').encode()

    def test_stay_text_in_json(self):
        self.assertEqual(read(self.dump, 'list')['cameras'][0]['source'], self.NAME)

    def test_send_no_control_codes(self):
        for words in (['list'], ['paths'], ['check'], ['graph'], ['script', 1], ['list', '--json'], ['paths', 'none']):
            result = padwalk(*words, '--from', '-', stdin=self.dump, status=None)
            self.assertNotRegex(result.out + result.err, '[\x00-\x08\x0b-\x1f\x7f-\x9f]', words)

    def test_stay_text_in_a_script(self):
        with tempfile.TemporaryDirectory() as directory:
            stand_in = Path(directory, 'media-ctl')
            stand_in.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
            stand_in.chmod(0o755)

            # A name with control characters gives way to the entity's number.
            plain = self.dump.replace('\x9b2J\x07'.encode(), b'')
            for dump, pad in ((self.dump, '45:0'), (plain, '"a\'$(touch x)`touch x`;\\<b>& %s":0')):
                script = padwalk('script', 1, '--from', '-', stdin=dump).stdout
                self.assertIn(pad, run('sh', stdin=script, cwd=directory, env={'PATH': f'{directory}:/bin'}).out)
            self.assertEqual(os.listdir(directory), ['media-ctl'])

    def test_stay_text_in_a_drawing(self):
        self.assertIn('\\&lt;b&gt;&amp;', padwalk('graph', '--type', 'svg', '--from', '-', stdin=self.dump).out)


main()
