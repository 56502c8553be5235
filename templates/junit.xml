<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="{{ cases.len() }}" failures="{{ failed }}">
  <testsuite name="leaguecheck regress" tests="{{ cases.len() }}" failures="{{ failed }}" errors="0">
{%- for case in cases %}
    <testcase classname="leaguecheck" name="{{ crate::render::text::safe(case.name) }}">
{%- if !case.passed -%}
      <failure message="{{ crate::render::text::safe(case.differences[0].as_str()) }}">
{%- for difference in case.differences %}{{ crate::render::text::safe(difference) }}
{% endfor -%}
      </failure>
{%- endif -%}
    </testcase>
{%- endfor %}
  </testsuite>
</testsuites>

