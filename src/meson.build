# SPDX-License-Identifier: LGPL-2.1-or-later

subdir('loader')
subdir('padwalk')
subdir('ipa/padwalk')
subdir('libcamera/pipeline/padwalk')
subdir('apps/padwalk')
