/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * padwalk - See what a camera can do, and why it cannot
 */

#include <algorithm>
#include <iostream>
#include <stdlib.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "commands.h"
#include "terminal.h"

using namespace libcamera::padwalk;

namespace {

void declare(CLI::App &app, const Command &command, Arguments &arguments)
{
	CLI::App *subcommand = app.add_subcommand(command.name, command.summary);

	std::string footer = "Examples:";
	for (const char *example : command.examples)
		footer += std::string("\n  ") + example;
	subcommand->footer(footer);

	for (const Parameter &parameter : command.parameters) {
		const CLI::callback_t store = [&](const CLI::results_t &words) {
			if (parameter.kind == Parameter::Words || parameter.kind == Parameter::Options)
				arguments.trailing = words;
			arguments.values[parameter.name] = parameter.kind == Parameter::Flag ? "" : words.back();
			return true;
		};
		CLI::Option *option = subcommand->add_option(parameter.name, store, parameter.help);
		option->type_name(parameter.valueName);

		if (parameter.kind == Parameter::Flag)
			option->expected(0)->disable_flag_override();
		else if (parameter.kind == Parameter::Options)
			option->take_all();
		else if (parameter.kind == Parameter::Positional)
			option->required();
		else if (parameter.kind == Parameter::Words || parameter.kind == Parameter::Trailing)
			option->expected(1, -1)->allow_extra_args();
	}
}

const Parameter *trailingParameter(const Command &command)
{
	auto found = std::ranges::find(command.parameters, Parameter::Trailing, &Parameter::kind);
	return found != command.parameters.end() ? &*found : nullptr;
}

Exit dispatch(std::vector<std::string> words)
{
	const std::vector<Command> all = commands();
	Arguments arguments;

	CLI::App app("See what a media-controller camera can do, and why it cannot.", "padwalk");
	app.set_version_flag("--version", "padwalk " PADWALK_VERSION);
	app.require_subcommand(0, 1);
	for (const Command &command : all)
		declare(app, command, arguments);
	app.footer("Examples:\n"
		   "  padwalk list\n"
		   "  padwalk explain 1 YUYV 1280x720@30\n"
		   "  media-ctl -p | padwalk check --from -\n\n"
		   "'padwalk SUBCOMMAND --help' and 'man padwalk' tell more.");

	const std::string name = words.empty() ? "" : words.front();
	auto command = std::ranges::find_if(all, [&](const Command &c) { return name == c.name; });
	const Parameter *trailing = command != all.end() ? trailingParameter(*command) : nullptr;

	/* The parser would interpret brackets and subcommand names in these. */
	auto separator = std::ranges::find(words, "--");
	if (trailing && separator != words.end()) {
		arguments.trailing.assign(separator + 1, words.end());
		words.erase(separator, words.end());
	}

	const std::string seeHelp = concat("; see 'padwalk ", command != all.end() ? name + " " : "", "--help'");
	try {
		std::ranges::reverse(words);
		app.parse(words);
	} catch (const CLI::Success &request) {
		app.exit(request);
		return Exit::Success;
	} catch (const CLI::ParseError &error) {
		return fail(Exit::Usage, error.what() + seeHelp);
	}

	if (command == all.end()) {
		std::cerr << app.help();
		return Exit::Usage;
	}
	if (trailing && (arguments.trailing.empty() || arguments.has(*trailing)))
		return fail(Exit::Usage, concat(trailing->name, " must follow '--'", seeHelp));

	/* The tool says for itself what libcamera would warn of. */
	if (!trailing)
		setenv("LIBCAMERA_LOG_LEVELS", "ERROR", 0);

	return command->run(arguments);
}

} /* namespace */

int main(int argc, char **argv)
{
	try {
		Exit code = dispatch({ argv + std::min(argc, 1), argv + argc });
		if (!std::cout.flush())
			code = fail(Exit::Failure, "cannot write to the standard output");
		return static_cast<int>(code);
	} catch (const std::exception &error) {
		return static_cast<int>(fail(Exit::Failure, error.what()));
	}
}
