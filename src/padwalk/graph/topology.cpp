/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A media graph as a plain value
 */

#include "padwalk/graph/topology.h"

#include <linux/media.h>

#include "padwalk/base/result.h"

namespace libcamera::padwalk {

std::string Topology::padName(const PadRef &pad) const
{
	return concat('\'', entities[pad.entity].name, "':", pad.index);
}

std::string Topology::linkName(unsigned int link) const
{
	return padName(links[link].source) + " -> " + padName(links[link].sink);
}

std::string busAddress(const std::string &entityName)
{
	const size_t space = entityName.rfind(' ');
	if (space == std::string::npos)
		return {};

	std::string word = entityName.substr(space + 1);
	const size_t dash = word.find_first_not_of("0123456789");
	if (!dash || dash == std::string::npos || word[dash] != '-' || word.size() != dash + 5 ||
	    word.find_first_not_of("0123456789abcdef", dash + 1) != std::string::npos)
		return {};

	return word;
}

std::string modelName(const std::string &entityName)
{
	return busAddress(entityName).empty() ? entityName : entityName.substr(0, entityName.find(' '));
}

std::vector<unsigned int> Topology::flashesOf(unsigned int sensor) const
{
	std::vector<unsigned int> flashes = entities[sensor].ancillaries;
	std::erase_if(flashes, [this](unsigned int entity) { return entities[entity].function != MEDIA_ENT_F_FLASH; });
	return flashes;
}

} /* namespace libcamera::padwalk */
