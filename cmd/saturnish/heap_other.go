//go:build !linux

package main

func askForHugePages() {}

func hasAmpleMemory() bool { return true }
