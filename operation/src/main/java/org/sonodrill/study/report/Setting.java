package org.sonodrill.study.report;

/** A condition under which an operation ran, in words for its reader. */
public record Setting(String name, String value) {}
