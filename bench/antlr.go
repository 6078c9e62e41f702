package main

import (
	"embed"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/frontd/frontd/internal/testing/reference"
)

// A driver runs a generated recognizer on a file, and prints the tokens or the tree.
//
//go:embed drivers
var driverFiles embed.FS

const (
	javaGrammar      = reference.AntlrExamples + "/java/java/java.g"
	javaGrammarInCpp = reference.AntlrExamples + "/cpp/java/java.g"
)

func needAntlr() error {
	if _, err := os.Stat(javaGrammar); err != nil {
		return errors.New("install antlr, antlr-doc, libantlr-dev, default-jdk-headless and g++")
	}
	return nil
}

func antlrTool(args ...string) command {
	return program(slices.Concat([]string{"java", "-cp", reference.AntlrJar, "antlr.Tool"}, args)...)
}

// A grammarCase is a grammar to generate Java from, and how to try what is generated.
type grammarCase struct {
	name    string
	file    string
	grammar func() (string, error)
	driver  string
	input   func() string
	speedup float64
}

func (b *bench) antlrRows() ([]row, error) {
	if err := needAntlr(); err != nil {
		return nil, err
	}
	java := grammarCase{
		name: "java.g",
		file: "java.g",
		grammar: func() (string, error) {
			text, err := os.ReadFile(javaGrammar)
			return string(text), err
		},
		driver:  "ParseJava",
		input:   func() string { return largeJava(1) },
		speedup: 14,
	}
	statements := func(name, file string, g statementGrammar, speedup float64) grammarCase {
		grammar := func() (string, error) { return g.text(), nil }
		return grammarCase{name: name, file: file, grammar: grammar, driver: "ParseSentences", input: g.sentences, speedup: speedup}
	}
	unicode := grammarCase{
		name:    "a Unicode lexer at k=4",
		file:    "Unicode.g",
		grammar: func() (string, error) { return unicodeLexer(), nil },
		driver:  "Tokenize",
		input:   unicodeText,
		speedup: 5,
	}
	return b.rows(
		b.generateJava(java),
		b.generateJava(statements("2,000 rules", "Wide.g", statementGrammar{rules: 2000, k: 2}, 15)),
		b.generateJava(statements("500 rules at k=4", "Deep.g", statementGrammar{rules: 500, k: 4}, 5)),
		b.generateJava(unicode),
	), nil
}

// generateJava compares what the two recognizers print, since the text of their sources differs.
func (b *bench) generateJava(g grammarCase) comparison {
	input := g.file + ".input"
	compileAndRun := func() (string, error) {
		run := runJava(b.output(), g.driver, b.path(input))
		run.stdout = b.path("printed")
		if err := runAll(b.compileJava(b.output(), g.driver), run); err != nil {
			return "", err
		}
		printed, err := os.ReadFile(run.stdout)
		return string(printed), err
	}
	return comparison{
		name:      g.name,
		reference: job{command: antlrTool("-o", b.output(), b.path(g.file)), describe: compileAndRun},
		frontd:    job{command: b.cold("antlr", "-o", b.output(), b.path(g.file)), describe: compileAndRun},
		prepare: func() error {
			grammar, err := g.grammar()
			if err != nil {
				return err
			}
			return errors.Join(b.unpack(driverFiles, "drivers"), b.write(g.file, grammar), b.write(input, g.input()))
		},
		target: faster(g.speedup),
	}
}

// compileJava compiles a driver and the sources in a folder that it uses, into that folder.
func (b *bench) compileJava(dir, driver string) command {
	sourcePath := dir + ":" + b.path("drivers")
	source := b.path("drivers", driver+".java")
	// javac is done sooner without the JVM's second compiler.
	return program("javac", "-J-XX:TieredStopAtLevel=1", "-nowarn", "-cp", reference.AntlrJar, "-sourcepath", sourcePath, "-d", dir, source)
}

// runJava is silent, since a recognizer reports a syntax error and goes on.
func runJava(dir, driver, input string) command {
	return command{args: []string{"java", "-cp", reference.AntlrJar + ":" + dir, driver, input}, silent: true}
}

// A parserLanguage says how to make a program of the parser for Java that has been generated into a folder.
type parserLanguage struct {
	name    string
	grammar string
	compile func(dir string) command
	run     func(dir, input string) command
}

// generatedParserRows time the parsers that the two sides generate.
func (b *bench) generatedParserRows() ([]row, error) {
	if err := needAntlr(); err != nil {
		return nil, err
	}
	java := parserLanguage{
		name:    "Java",
		grammar: javaGrammar,
		compile: func(dir string) command { return b.compileJava(dir, "ParseJava") },
		run:     func(dir, input string) command { return runJava(dir, "ParseJava", input) },
	}
	cpp := parserLanguage{
		name:    "C++",
		grammar: javaGrammarInCpp,
		compile: func(dir string) command {
			sources := []string{b.path("drivers/parse_java.cpp"), dir + "/JavaLexer.cpp", dir + "/JavaRecognizer.cpp"}
			return program(slices.Concat([]string{"g++", "-O2", "-w", "-I", dir, "-o", dir + "/parse"}, sources, []string{"-lantlr"})...)
		},
		run: func(dir, input string) command {
			return command{args: []string{filepath.Join(dir, "parse"), input}, silent: true}
		},
	}
	return b.rows(b.generatedParser(java), b.generatedParser(cpp)), nil
}

func (b *bench) generatedParser(language parserLanguage) comparison {
	theirs := b.path(language.name + "-by-antlr")
	ours := b.path(language.name + "-by-frontd")
	parse := func(dir string) job {
		run := language.run(dir, b.path("Large.java"))
		run.stdout = b.output("tree")
		return job{command: run}
	}
	build := func() error {
		if err := errors.Join(b.unpack(driverFiles, "drivers"), b.write("Large.java", largeJava(2<<20))); err != nil {
			return err
		}
		var builds errgroup.Group
		builds.Go(func() error { return runAll(antlrTool("-o", theirs, language.grammar), language.compile(theirs)) })
		builds.Go(func() error { return runAll(b.cold("antlr", "-o", ours, language.grammar), language.compile(ours)) })
		return builds.Wait()
	}
	return comparison{
		name:      "java.g in " + language.name + ", on 2 MB of Java",
		reference: parse(theirs),
		frontd:    parse(ours),
		prepare:   build,
		target:    faster(1),
	}
}
