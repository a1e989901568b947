/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a subcommand declares, without the weight of the argument parser
 */

#pragma once

#include <map>
#include <string>
#include <vector>

namespace libcamera::padwalk {

/* The exit codes, which the manual documents. */
enum class Exit {
	Success = 0,
	/* The question was answered, and the answer is no. */
	Refused = 1,
	Usage = 2,
	NotFound = 3,
	Permission = 4,
	Busy = 5,
	BadInput = 6,
	Failure = 7,
};

struct Parameter {
	enum Kind {
		Flag,
		Option,
		/* An option that may be given again and again. */
		Options,
		Positional,
		OptionalPositional,
		/* Any number of words, after the other positionals. */
		Words,
		/* At least one word after "--", passed on untouched. */
		Trailing,
	};

	Kind kind;
	/* "--json" or "-o,--output" for flags and options, "CAMERA" for the rest. */
	const char *name;
	const char *help;
	/* What the help calls the value of an option. */
	const char *valueName = "";
};

struct Arguments {
	/* By Parameter::name. A flag's value is empty. */
	std::map<std::string, std::string> values;
	/* Those of the parameter of the kind Options, Words or Trailing. */
	std::vector<std::string> trailing;

	bool has(const Parameter &parameter) const { return values.contains(parameter.name); }

	/* Empty if the parameter was not given. */
	std::string value(const Parameter &parameter) const
	{
		return has(parameter) ? values.at(parameter.name) : std::string();
	}
};

struct Command {
	const char *name;
	const char *summary;
	/* Printed at the end of the help, one a line. */
	std::vector<const char *> examples;
	std::vector<Parameter> parameters;
	Exit (*run)(const Arguments &arguments);
};

} /* namespace libcamera::padwalk */
