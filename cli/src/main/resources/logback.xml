<configuration>
  <!-- Keeps java.util.logging from formatting messages that would be thrown away. -->
  <contextListener class="ch.qos.logback.classic.jul.LevelChangePropagator"/>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %-5level %replace(%property{sonodrill.operation} ){'^(null)? $', ''}[%thread] %msg%n</pattern>
    </encoder>
  </appender>
  <logger name="org.sonodrill" level="${SONODRILL_LOG:-WARN}"/>
  <!-- It logs a stack trace whenever Prometheus gives up on a slow scrape, which Prometheus itself reports. -->
  <logger name="io.prometheus.metrics.exporter.httpserver.HttpExchangeAdapter" level="OFF"/>
  <root level="WARN">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
