# SPDX-License-Identifier: LGPL-2.1-or-later

# One directory, and one GoogleTest program in the suite 'unit', per component.
subdir('fake')
subdir('convert')
subdir('core')
subdir('ipa')
subdir('calibrate')
subdir('isp')

alias_target('unit-tests', calibrate_test, convert_test, core_test, ipa_test, isp_test, sensor_helper_test)
