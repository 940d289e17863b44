<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented dataset. -->
<eml:eml xmlns:eml="https://eml.ecoinformatics.org/eml-2.2.0" packageId="snow.1.2" system="example">
  <dataset>
    <title>Snow depth transects on Northmere Ridge, second edition</title>
    <creator id="contact">
      <individualName><givenName>Ilka</givenName><surName>Brandvolde</surName></individualName>
      <organizationName>Northmere College</organizationName>
    </creator>
    <creator>
      <individualName><givenName>Jun</givenName><surName>Orrelle</surName></individualName>
      <organizationName>Northmere College</organizationName>
    </creator>
    <pubDate>2022-06-01</pubDate>
    <abstract><para>Weekly snow depth and density along six transects, in the winters of 2020 to 2022.</para></abstract>
    <keywordSet>
      <keyword>snow depth</keyword>
      <keyword>snow density</keyword>
    </keywordSet>
    <licensed>
      <licenseName>Creative Commons Attribution 4.0 International</licenseName>
      <url>https://creativecommons.org/licenses/by/4.0/</url>
    </licensed>
    <coverage>
      <geographicCoverage>
        <geographicDescription>Northmere Ridge</geographicDescription>
        <boundingCoordinates>
          <westBoundingCoordinate>-105.6</westBoundingCoordinate>
          <eastBoundingCoordinate>-105.55</eastBoundingCoordinate>
          <northBoundingCoordinate>40.06</northBoundingCoordinate>
          <southBoundingCoordinate>40.03</southBoundingCoordinate>
        </boundingCoordinates>
      </geographicCoverage>
    </coverage>
    <contact><references>contact</references></contact>
  </dataset>
</eml:eml>
