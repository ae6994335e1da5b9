The libraries in lib/, with the licences that their publishers state. Where several are named, the
publisher's page says whether they are a choice.
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.artifactId}-${library.version}.jar (${library.groupId})
<#list library.licenses as licence>
  ${licence.name?trim}<#if licence.url??>: ${licence.url?trim}</#if>
</#list>
<#if library.url??>
  Publisher: ${library.url}
</#if>
</#list>
